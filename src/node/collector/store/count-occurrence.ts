import type { LogEvent } from '../../../core/log/event.js';
import { NO_LOCATION } from '../grouping/code-location.js';
import { digestOf } from '../grouping/digest.js';
import type { Occurrence } from '../grouping/occurrences.js';
import type { Tags } from '../grouping/tags.js';
import type { Database } from './database.js';
import { addAlert, createFailure, describe, failureRow, setStatus } from './failure-rows.js';
import { addLocation, failureAt, knownFailure, similarFailure } from './locations.js';
import { learnRoute, regroupVariant } from './regroup.js';
import { isRegression, type Timing } from './releases.js';
import { updateTiersAround } from './tiers.js';
import { addCount, dayOf, stackKey, variantFor } from './variants.js';

/** Failures are never evicted, so their number is limited. One sender may start half of them. */
const SHARE_OF_ONE_SENDER = 1 / 2;
const OVERFLOW = {
  fingerprint: { family: digestOf('overflow'), location: NO_LOCATION },
  title: 'Too many different failures: the rest are counted here',
};

/** The upload in which an occurrence came. */
export interface Arrival extends Tags {
  /** The stored report, if there is one. */
  report?: number;
  received: number;
  person: number;
  sender: number;
  /** The events of the upload that record a page being loaded. */
  pageLoads: LogEvent[];
}

export interface CountOptions {
  maxFailures?: number;
  /** Whether anyone will send the alerts. */
  keepsAlerts?: boolean;
}

export function timingOf({ event }: Occurrence, pageLoads: LogEvent[]): Timing {
  const load = pageLoads.findLast(({ timestamp }) => timestamp <= event.timestamp);
  return { happened: event.timestamp, loaded: load?.timestamp };
}

function hasRoomForFailure(db: Database, sender: number, maxFailures = Infinity): boolean {
  const { total, own } = db.get<{ total: number; own: number }>(
    'SELECT (SELECT count(*) FROM failures) AS total, (SELECT count(*) FROM failures WHERE sender = ?) AS own',
    sender,
  )!;
  return total < maxFailures && own < maxFailures * SHARE_OF_ONE_SENDER;
}

/** The failure that an occurrence belongs to, which is created if it is new. */
function failureFor(db: Database, occurrence: Occurrence, arrival: Arrival, { maxFailures }: CountOptions) {
  const known = knownFailure(db, occurrence);
  if (known) return { ...known, isNew: false };
  const { fingerprint, title, routePatterns } = occurrence;
  const similar = similarFailure(db, fingerprint);
  if (similar) {
    addLocation(db, fingerprint, similar);
    return { failure: similar, title, isNew: false };
  }
  if (!hasRoomForFailure(db, arrival.sender, maxFailures)) {
    const isNew = !failureAt(db, OVERFLOW.fingerprint);
    const failure = createFailure(db, OVERFLOW.fingerprint, { ...arrival, site: '' }, arrival.received);
    addLocation(db, OVERFLOW.fingerprint, failure);
    return { failure, title: OVERFLOW.title, isNew };
  }
  const created = createFailure(db, fingerprint, arrival, arrival.received);
  addLocation(db, fingerprint, created);
  learnRoute(db, created, routePatterns);
  const found = knownFailure(db, occurrence)!;
  return { ...found, isNew: found.failure === created };
}

/** The first mapped occurrence takes along those that came with the same stack before the map was there. */
function regroupEarlier(
  db: Database,
  { isMapped, signature, fingerprint }: Occurrence,
  release: string,
  keepsAlerts?: boolean,
) {
  if (!isMapped || !signature) return false;
  return db
    .all<{ seq: number }>(
      'SELECT seq FROM variants WHERE stack = ? AND signature IS NOT NULL',
      stackKey(signature, release),
    )
    .map(({ seq }) => regroupVariant(db, seq, fingerprint, keepsAlerts))
    .includes(true);
}

export function linkReport(
  db: Database,
  link: { failure: string; report: number; variant: number; count: number; event?: string },
  { release, browser }: Tags,
): void {
  const { failure, report, variant, count, event = null } = link;
  if (!db.get('SELECT 1 FROM failure_reports WHERE failure = ? AND report = ?', failure, report))
    db.run('UPDATE failures SET reports = reports + 1 WHERE id = ?', failure);
  db.run(
    `INSERT INTO failure_reports VALUES (?, ?, ?, ?, ?, ?, ?)
     ON CONFLICT DO UPDATE SET count = count + excluded.count, event = excluded.event`,
    failure,
    report,
    variant,
    release,
    browser,
    count,
    event,
  );
  updateTiersAround(db, { failure, release, browser }, report);
}

/** Adds an occurrence to its failure. Returns whether the failure is new or has regressed. */
export function countOccurrence(
  db: Database,
  occurrence: Occurrence,
  arrival: Arrival,
  options: CountOptions,
): boolean {
  const { report, received, person, release } = arrival;
  const { count, event } = occurrence;
  const hasRegrouped = regroupEarlier(db, occurrence, release, options.keepsAlerts);
  const { failure, title, isNew } = failureFor(db, occurrence, arrival, options);
  const row = failureRow(db, failure)!;
  const isBack =
    row.status === 'resolved' && isRegression(db, row, arrival, timingOf(occurrence, arrival.pageLoads));
  if (isBack) setStatus(db, failure, 'regressed');
  if ((isNew || isBack) && options.keepsAlerts) addAlert(db, failure, isNew ? 'new' : 'regression');

  const isOverflow = title === OVERFLOW.title;
  const variant = variantFor(db, failure, arrival, isOverflow ? undefined : occurrence, received);
  addCount(db, { failure, variant, person, day: dayOf(received), count }, received);
  db.run(
    'UPDATE failures SET last_seen = ?, last_report = max(last_report, ?), described_by = ?, described_in = ?, json = ? WHERE id = ?',
    received,
    report ?? 0,
    person,
    report ?? 0,
    describe(isOverflow ? { title, isMapped: false } : { ...occurrence, title }, release),
    failure,
  );
  if (report) linkReport(db, { failure, report, variant, count, event: event.id }, arrival);
  return isNew || isBack || hasRegrouped;
}

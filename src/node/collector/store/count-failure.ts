import type { LogEvent } from '../../../core/log/event.js';
import type { Database } from './database.js';
import type { Tags } from '../grouping/tags.js';
import type { Occurrence } from '../grouping/occurrences.js';
import type { CauseStatus } from '../../../core/formats/collector-api.js';
import { causeOf } from './locations.js';

export const DAY_MS = 24 * 60 * 60 * 1000;

/** The stored report in which a failure came. */
export interface Arrival extends Tags {
  seq: number;
  received: number;
}

export type AlertKind = 'new' | 'regression';

export const describeCause = ({ title, frame, isMapped }: Occurrence, release: string): string =>
  JSON.stringify({ title, frame, isMapped, release: release || undefined });

/** Adds a failure to its cause. `alert` is set if that is news. */
export function countFailure(
  db: Database,
  event: LogEvent,
  failure: Occurrence,
  { seq, received, site, release, browser, person: user }: Arrival,
): { cause: string; alert?: AlertKind } {
  const { count } = failure;
  const cause = causeOf(db, failure);
  const person = user || (event.tab ? `tab ${event.tab}` : '');
  const inReport = db.get<{ count: number }>(
    `INSERT INTO cause_reports VALUES (?, ?, ?, ?, ?)
     ON CONFLICT DO UPDATE SET count = count + excluded.count, event = excluded.event RETURNING count`,
    cause,
    seq,
    count,
    event.id,
    person,
  )!;
  const isNewPerson = inReport.count === count && !!person && addPerson(db, cause, person);
  const before = db.get<{ status: CauseStatus }>('SELECT status FROM causes WHERE id = ?', cause)?.status;
  db.run(
    `INSERT INTO causes (id, count, first_seen, last_seen, last_report, json, site, people) VALUES (?, ?, ?, ?, ?, ?, ?, ?)
     ON CONFLICT (id) DO UPDATE SET count = count + excluded.count, last_seen = excluded.last_seen,
       last_report = max(last_report, excluded.last_report), json = excluded.json, people = people + excluded.people,
       status = iif(status = 'resolved', 'regressed', status)`,
    cause,
    count,
    received,
    received,
    seq,
    describeCause(failure, release),
    site,
    Number(isNewPerson),
  );
  db.run(
    'INSERT INTO cause_days VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET count = count + excluded.count',
    cause,
    Math.floor(received / DAY_MS),
    count,
  );
  db.run(
    'INSERT INTO cause_spread VALUES (?, ?, ?, ?) ON CONFLICT DO UPDATE SET count = count + excluded.count',
    cause,
    release,
    browser,
    count,
  );
  if (!before) return { cause, alert: 'new' };
  return before === 'resolved' ? { cause, alert: 'regression' } : { cause };
}

/** Returns whether the cause had not affected them before. */
function addPerson(db: Database, cause: string, person: string): boolean {
  const sql =
    'INSERT INTO cause_people VALUES (?, ?, 1) ON CONFLICT DO UPDATE SET reports = reports + 1 RETURNING reports';
  return db.get<{ reports: number }>(sql, cause, person)!.reports === 1;
}

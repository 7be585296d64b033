// Moves the content of schema 4 into the current tables.
import type { LogEvent, StackFrame } from '../../../../core/log/event.js';
import { ERR } from '../../../../core/log/priorities.js';
import type { Report } from '../../../../core/log/report.js';
import { findOccurrences, type Occurrence } from '../../grouping/occurrences.js';
import type { Tags } from '../../grouping/tags.js';
import type { Culprit, Mapping, Mappings } from '../../maps/mapping.js';
import { indexAt, statementAt } from '../../maps/source-text.js';
import { linkReport } from '../count-occurrence.js';
import type { Database } from '../database.js';
import { addLocation } from '../locations.js';
import { findContext, keepContext, packPartSync } from '../parts.js';
import { identifyPerson } from '../people.js';
import { newestReleaseOf, noteRelease } from '../releases.js';
import { appendToReport, insertReport } from '../reports.js';
import { withSeenEvents } from '../seen-events.js';
import { addCount, dayOf, variantFor } from '../variants.js';

const LEGACY_TABLES =
  'old_reports old_alerts events runs holders shares places causes cause_days cause_reports cause_people cause_spread'.split(
    ' ',
  );
const MAX_PART_CHARACTERS = 4 * 1024 * 1024;

type OldReport = Tags & { seq: number; received: number; sender: number; title: string | null; json: string };
type OldEvent = { json: string; mapping: string | null };
type Description = { title: string; frame?: StackFrame; isMapped?: boolean; release?: string };

export function renameLegacyTables(db: Database): void {
  db.exec('ALTER TABLE reports RENAME TO old_reports; ALTER TABLE alerts RENAME TO old_alerts');
}

/** Schema 4 kept only a statement's first line. The lines around it, which it also kept, give the whole. */
function upgradeMapping(json: string, map: string): Mapping {
  const mapping = JSON.parse(json) as Mapping;
  if (!mapping.culprit) return mapping;
  const { excerpt, frame } = mapping.culprit;
  const source = excerpt?.lines.join('\n') ?? '';
  const index = excerpt && indexAt(source, excerpt.line - excerpt.firstLine + 1, (frame.column ?? 1) - 1);
  const statement = index === undefined ? undefined : statementAt(source, index).text;
  return { ...mapping, culprit: { ...mapping.culprit, statement, map } };
}

function* inParts(rows: OldEvent[]): Generator<OldEvent[]> {
  let [start, characters] = [0, 0];
  for (const [index, { json }] of rows.entries()) {
    if (characters > MAX_PART_CHARACTERS) {
      yield rows.slice(start, index);
      [start, characters] = [index, 0];
    }
    characters += json.length;
  }
  yield rows.slice(start);
}

/** Returns the report's occurrences, and the person whom it belongs to. */
function importEvents(db: Database, old: OldReport): { occurrences: Occurrence[]; person: number } {
  const { earlierIds = [], ...details } = JSON.parse(old.json) as Report & { earlierIds?: string[] };
  const toEvent = ({ json }: OldEvent) => JSON.parse(json) as LogEvent;
  const rows = db.all<OldEvent>(
    `SELECT json, mapping FROM events WHERE seq IN (
       SELECT seq FROM runs CROSS JOIN events ON seq BETWEEN first AND last WHERE runs.report = ?) ORDER BY seq`,
    old.seq,
  );
  const earlier = earlierIds
    .flatMap((id) => db.get<OldEvent>('SELECT json FROM events WHERE id = ?', id) ?? [])
    .map(toEvent);
  const tab = db.get<{ tab: string }>(
    'SELECT tab FROM runs WHERE report = ? AND tab IS NOT NULL ORDER BY first DESC',
    old.seq,
  )?.tab;
  const person = identifyPerson(db, { site: old.site, user: details.user, tab }, old.received);
  const stored = insertReport(db, details, { ...old, person, tab });
  noteRelease(db, old, old.received);

  const occurrences = [...inParts(rows)].flatMap((some, index) => {
    const events = some.map(toEvent);
    const mappings: Mappings = new Map(
      some.flatMap(({ mapping }, at) =>
        mapping ? [[events[at]!.id, upgradeMapping(mapping, `report ${old.seq}`)]] : [],
      ),
    );
    const once = index ? {} : { earlier: earlier.length ? earlier : undefined, storage: details.storage };
    const part = packPartSync({ events, ...once, mappings: [...mappings] });
    appendToReport(db, stored, { ...details, events }, part, old.title ?? undefined);
    withSeenEvents(db, old.received, (seen) => {
      events.forEach(seen.addEvent);
      events.filter(({ priority }) => priority <= ERR).forEach(seen.addCounted);
    });
    return findOccurrences(events, old, mappings);
  });
  keepContext(db, stored.seq, findContext(db, stored) ?? []);
  return { occurrences, person };
}

function importReport(db: Database, old: OldReport): void {
  const { occurrences, person } = importEvents(db, old);
  const links = db.all<{
    failure: string;
    count: number;
    event: string | null;
    last_report: number;
    json: string;
  }>(
    'SELECT id AS failure, link.count, event, last_report, json FROM cause_reports link CROSS JOIN causes ON id = cause WHERE report = ?',
    old.seq,
  );
  for (const { failure, count, event, last_report: lastReport, json } of links) {
    const { title, frame } = JSON.parse(json) as Description;
    // Schema 1 did not keep which event it was.
    const alike = occurrences.filter((one) => one.title === title);
    const occurrence = event
      ? occurrences.find((one) => one.event.id === event)
      : (alike.findLast((one) => one.frame?.line === frame?.line) ?? alike.at(-1));
    const variant = variantFor(db, failure, old, occurrence, old.received);
    addCount(db, { failure, variant, person, day: dayOf(old.received), count }, old.received);
    linkReport(
      db,
      { failure, report: old.seq, variant, count, event: occurrence?.event.id ?? event ?? undefined },
      old,
    );
    const isLatest = old.seq === lastReport;
    // A mapped failure may have held two bugs, which are now told apart. It goes on as its latest.
    if (occurrence && (isLatest || !occurrence.isMapped)) addLocation(db, occurrence.fingerprint, failure);
    if (isLatest)
      db.run('UPDATE failures SET described_by = ?, described_in = ? WHERE id = ?', person, old.seq, failure);
  }
}

/** A failure whose reports are gone has only its title and frame to be recognised by. */
function locateByTitle(
  db: Database,
  id: string,
  site: string,
  { title, frame, isMapped, release = '' }: Description,
): void {
  const [, name, message = ''] = /^([\w$]+): (.*)/s.exec(title) ?? [];
  if (!name || !frame) return;
  const error = { name, message, frames: [frame] };
  const event = {
    id,
    timestamp: 0,
    priority: ERR,
    priorityName: 'ERR',
    message: title,
    extra: {},
    source: 'error',
    error,
  };
  const culprit: Culprit = { frame, isEngineError: false, map: `failure ${id}` };
  const mappings: Mappings = new Map(isMapped ? [[id, { frames: {}, notes: [], culprit }]] : []);
  const [occurrence] = findOccurrences([event], { site, release, browser: '' }, mappings);
  addLocation(db, occurrence!.fingerprint, id);
}

/** Restores what had been counted from reports that were deleted since. */
function importRemainder(db: Database, id: string): void {
  const days = db.all<{ day: number; rest: number }>(
    `SELECT day, count - (SELECT total(own.count) FROM variants CROSS JOIN variant_days own ON variant = seq
       WHERE failure = cause AND own.day = cause_days.day) AS rest FROM cause_days WHERE cause = ? AND rest > 0`,
    id,
  );
  if (days.length) {
    const { lastInsertRowid } = db.run(
      "INSERT INTO variants (failure, stack, count, first_seen, last_seen) SELECT id, '', ?, first_seen, last_seen FROM causes WHERE id = ?",
      days.reduce((sum, { rest }) => sum + rest, 0),
      id,
    );
    for (const { day, rest } of days)
      db.run('INSERT INTO variant_days VALUES (?, ?, ?)', Number(lastInsertRowid), day, rest);
  }
  db.run('UPDATE failures SET count = (SELECT count FROM causes WHERE id = failures.id) WHERE id = ?', id);
}

export function importLegacyTables(db: Database): void {
  db.exec(`
    INSERT INTO failures (id, site, sender, status, resolved_at, first_seen, last_seen, last_report, json)
      SELECT id, site, -1, status, iif(status = 'resolved', last_seen, NULL), first_seen, last_seen, last_report, json FROM causes;
    INSERT INTO locations SELECT family, build, position, cause,
      json_object('script', script, 'offset', offset, 'traits', json_object('function', name), 'hint', hint) FROM places;
    INSERT INTO alerts (failure, kind) SELECT cause, kind FROM old_alerts ORDER BY seq`);
  const after = (seq: number) =>
    db.get<OldReport>('SELECT * FROM old_reports WHERE seq > ? ORDER BY seq LIMIT 1', seq);
  for (let old = after(0); old; old = after(old.seq)) importReport(db, old);
  for (const { id, site, json } of db.all<{ id: string; site: string; json: string }>(
    'SELECT id, site, json FROM causes',
  )) {
    const description = JSON.parse(json) as Description;
    if (!db.get('SELECT 1 FROM failure_reports WHERE failure = ?', id))
      locateByTitle(db, id, site, description);
    importRemainder(db, id);
    const release = newestReleaseOf(db, id) ?? description.release ?? null;
    db.run("UPDATE failures SET resolved_release = ? WHERE id = ? AND status = 'resolved'", release, id);
  }
  for (const table of LEGACY_TABLES) db.exec(`DROP TABLE ${table}`);
}

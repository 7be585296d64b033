// Keeps what outlives reports within the age limit, and within a share of the size limit.
import type { Database } from './database.js';
import { deleteFailure } from './failure-rows.js';
import type { Retention } from './prune.js';
import { expireMaps } from './uploaded-maps.js';
import { dayOf, deleteVariant, recountAllPeople, samplePeople } from './variants.js';

const ROWS_PER_STEP = 1000;
const MAX_RELEASES = 5000;

const within = (value: number, min: number, max: number) => Math.floor(Math.min(Math.max(value, min), max));

/** At about 2 KB each, they take at most half of the store. */
export const maxFailuresIn = (maxBytes: number): number => within(maxBytes / 4096, 200, 200_000);
/** At about 50 bytes each, seen events and aliases take at most a tenth of the store apiece. */
const maxVisitorRowsIn = (maxBytes: number) => within(maxBytes / 500, 2000, 10_000_000);
/** A sample of half the smallest of these is off by about 1%. */
const maxExactPeopleIn = (maxBytes: number) => within(maxBytes / 2000, 8192, 65_536);

function* expireVisitorRows(db: Database, table: string, before: number, maxRows: number): Generator<void> {
  const deleteSome = () =>
    db.run(
      `DELETE FROM ${table} WHERE seq IN (SELECT seq FROM ${table} ORDER BY seq LIMIT ${ROWS_PER_STEP})
       AND (received < ? OR seq <= (SELECT max(seq) FROM ${table}) - ?)`,
      before,
      maxRows,
    ).changes;
  while (deleteSome()) yield;
}

function* expireFailures(db: Database, before: number): Generator<void> {
  // One that is resolved or muted must remember that, so only its numbers go.
  const isExpired = "last_seen < ? AND status IN ('open', 'regressed')";
  for (const { id } of db.all<{ id: string }>(`SELECT id FROM failures WHERE ${isExpired}`, before))
    if (db.get(`SELECT 1 FROM failures WHERE id = ? AND ${isExpired}`, id, before))
      yield deleteFailure(db, id);
  const old = db.all<{ seq: number; failure: string }>(
    'SELECT seq, failure FROM variants WHERE first_seen < ?',
    before,
  );
  for (const { seq, failure } of old) {
    const isStale = db.get('SELECT 1 FROM variants WHERE seq = ? AND last_seen < ?', seq, before);
    if (isStale) deleteVariant(db, seq);
    const gone = db.run('DELETE FROM variant_days WHERE variant = ? AND day < ?', seq, dayOf(before)).changes;
    if (gone) db.run('DELETE FROM variant_people WHERE variant = ? AND day < ?', seq, dayOf(before));
    if (isStale || gone) recountAllPeople(db, failure);
    yield;
  }
}

/** Yields after each short step. */
export function* expireTotals(db: Database, { maxAge, maxBytes }: Retention): Generator<void> {
  const before = Math.max(Date.now() - maxAge, 0);
  yield* expireFailures(db, before);
  for (const table of ['seen_events', 'aliases'])
    yield* expireVisitorRows(db, table, before, maxVisitorRowsIn(maxBytes));
  const limit = maxExactPeopleIn(maxBytes);
  const crowded = () =>
    db.get<{ id: string; people_step: number }>(
      'SELECT id, people_step FROM failures WHERE people > ? AND people > ? * people_step',
      limit,
      limit,
    );
  for (let failure = crowded(); failure; failure = crowded())
    yield samplePeople(db, failure.id, failure.people_step * 2);
  yield expireMaps(db, before);
  db.run(
    `DELETE FROM releases WHERE (name, site) IN (SELECT name, site FROM releases ORDER BY last_seen DESC LIMIT -1 OFFSET ${MAX_RELEASES})`,
  );
}

// A failure's numbers by release, browser, day and person.
import { digestOf } from '../grouping/digest.js';
import type { ErrorSignature } from '../grouping/mapped-fingerprint.js';
import type { Occurrence } from '../grouping/occurrences.js';
import type { Tags } from '../grouping/tags.js';
import type { Database } from './database.js';

export const DAY_MS = 24 * 60 * 60 * 1000;
/** Past the first, a failure's new variants are not told apart by stack. Past the second, not by release either. */
const MAX_VARIANTS = { byStack: 200, byRelease: 1000 };

export const dayOf = (time: number): number => Math.floor(time / DAY_MS);

export const stackKey = (signature: ErrorSignature, release: string): string =>
  digestOf([signature, release]);

/** The variant that an occurrence belongs to, which is created if it is new. */
export function variantFor(
  db: Database,
  failure: string,
  { release, browser }: Tags,
  occurrence: Occurrence | undefined,
  now: number,
): number {
  const find = (name: string, stack: string) =>
    db.get<{ seq: number }>(
      'SELECT seq FROM variants WHERE failure = ? AND release = ? AND browser = ? AND stack = ?',
      failure,
      name,
      browser,
      stack,
    )?.seq;
  const unmapped = occurrence?.isMapped ? undefined : occurrence?.signature;
  const exact = find(release, unmapped ? stackKey(unmapped, release) : '');
  if (exact) return exact;
  const { total } = db.get<{ total: number }>(
    'SELECT count(*) AS total FROM variants WHERE failure = ?',
    failure,
  )!;
  const signature = total < MAX_VARIANTS.byStack ? unmapped : undefined;
  const name = total < MAX_VARIANTS.byRelease ? release : '';
  const stack = signature ? stackKey(signature, release) : '';
  const insert = () =>
    db.run(
      'INSERT INTO variants (failure, release, browser, stack, first_seen, last_seen, signature) VALUES (?, ?, ?, ?, ?, ?, ?)',
      failure,
      name,
      browser,
      stack,
      now,
      now,
      signature ? JSON.stringify(signature) : null,
    );
  return find(name, stack) ?? Number(insert().lastInsertRowid);
}

function affects(db: Database, failure: string, person: number): boolean {
  return !!db.get(
    `SELECT 1 FROM variant_people INDEXED BY variant_people_by_person CROSS JOIN variants ON seq = variant
     WHERE person = ? AND failure = ? LIMIT 1`,
    person,
    failure,
  );
}

/** Keeps these failures' numbers of people true through a change to these people's rows. */
export function recountPeople(db: Database, failures: string[], people: number[], change: () => void): void {
  const affected = (failure: string) => people.filter((person) => affects(db, failure, person)).length;
  const before = failures.map(affected);
  change();
  failures.forEach((failure, index) => {
    const added = affected(failure) - before[index]!;
    if (added) db.run('UPDATE failures SET people = people + ? * people_step WHERE id = ?', added, failure);
  });
}

export function recountAllPeople(db: Database, failure: string): void {
  db.run(
    `UPDATE failures SET people = people_step * (SELECT count(DISTINCT person) FROM variants
       CROSS JOIN variant_people ON variant = seq WHERE failure = id) WHERE id = ?`,
    failure,
  );
}

/** From now on, keeps one in every `step` of a failure's people. They are hashes, so that is a fair sample. */
export function samplePeople(db: Database, failure: string, step: number): void {
  db.run('UPDATE failures SET people_step = ? WHERE id = ?', step, failure);
  db.run(
    'DELETE FROM variant_people WHERE variant IN (SELECT seq FROM variants WHERE failure = ?) AND person % ? <> 0',
    failure,
    step,
  );
  recountAllPeople(db, failure);
}

export interface Count {
  failure: string;
  variant: number;
  person: number;
  day: number;
  count: number;
}

export function addCount(db: Database, { failure, variant, person, day, count }: Count, now: number): void {
  const { people_step: step } = db.get<{ people_step: number }>(
    'UPDATE failures SET count = count + ? WHERE id = ? RETURNING people_step',
    count,
    failure,
  )!;
  db.run('UPDATE variants SET count = count + ?, last_seen = ? WHERE seq = ?', count, now, variant);
  db.run(
    'INSERT INTO variant_days VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET count = count + excluded.count',
    variant,
    day,
    count,
  );
  if (!person || person % step) return;
  recountPeople(db, [failure], [person], () =>
    db.run(
      'INSERT INTO variant_people VALUES (?, ?, ?, ?) ON CONFLICT DO UPDATE SET count = count + excluded.count',
      variant,
      person,
      day,
      count,
    ),
  );
}

export function subtractCount(db: Database, { failure, variant, person, day, count }: Count): void {
  db.run('UPDATE failures SET count = max(count - ?, 0) WHERE id = ?', count, failure);
  db.run(
    'UPDATE variant_days SET count = max(count - ?, 0) WHERE variant = ? AND day = ?',
    count,
    variant,
    day,
  );
  db.run('UPDATE variants SET count = count - ? WHERE seq = ?', count, variant);
  recountPeople(db, [failure], [person], () => {
    const row = [variant, person, day];
    db.run(
      'UPDATE variant_people SET count = count - ? WHERE variant = ? AND person = ? AND day = ?',
      count,
      ...row,
    );
    db.run('DELETE FROM variant_people WHERE variant = ? AND person = ? AND day = ? AND count <= 0', ...row);
    if (db.get('SELECT 1 FROM variants WHERE seq = ? AND count <= 0', variant)) deleteVariant(db, variant);
  });
}

export function deleteVariant(db: Database, variant: number): void {
  db.run('DELETE FROM variant_days WHERE variant = ?', variant);
  db.run('DELETE FROM variant_people WHERE variant = ?', variant);
  db.run('DELETE FROM variants WHERE seq = ?', variant);
}

// A person is a number. The table `aliases` leads to it from the salted hash of each id, email, user name and tab that
// they have used on a site, so that they count once, and can be found for deletion although no table names them.
import { asObject, isObject } from '../../../core/json/untrusted-json.js';
import { toText } from '../../../core/log/text.js';
import type { Database } from './database.js';
import { saltedKey } from './salted-key.js';
import { recountPeople } from './variants.js';

/** For a report that has neither a user nor a tab. */
export const NOBODY = 0;

/** The best thing that a person is known by. Two people who are known equally well are never merged. */
const KNOWN_BY = { tab: 0, name: 1, id: 2 };

interface Alias {
  person: number;
  known_by: number;
}

const isUsable = (text: string) => text !== '' && !text.includes('[masked]');
const textsOf = (...values: unknown[]) => values.map((value) => toText(value ?? '').trim()).filter(isUsable);

/** What identifies a report's user, the surest first. Only ids are case-sensitive. */
export function identifiersOf(user: unknown): { identifiers: string[]; hasId: boolean } {
  const { id = isObject(user) ? undefined : user, email, username, name } = asObject(user);
  const ids = textsOf(id).filter((text) => !text.includes('@'));
  const names = [...textsOf(id).filter((text) => text.includes('@')), ...textsOf(email, username)];
  // Many people share a full name, so it counts only when there is nothing else.
  if (!ids.length && !names.length)
    names.push(...textsOf(name ?? (isObject(user) && Object.keys(user).length ? user : '')));
  return {
    identifiers: [...new Set([...ids, ...names.map((text) => text.toLowerCase())])],
    hasId: ids.length > 0,
  };
}

export const userKey = (db: Database, site: string, identifier: string): number =>
  saltedKey(db, `user ${site} ${identifier}`);

const aliasOf = (db: Database, key: number) =>
  db.get<Alias>('SELECT person, known_by FROM aliases WHERE key = ?', key);

export const isAnonymous = (db: Database, person: number): boolean =>
  !db.get('SELECT 1 FROM aliases WHERE person = ? AND known_by > ?', person, KNOWN_BY.tab);

/** The people who have this id, email or user name, on any site. */
export function findPeople(db: Database, text: string): number[] {
  const sites = db.all<{ site: string }>('SELECT DISTINCT site FROM releases');
  const keys = sites.flatMap(({ site }) => [text, text.toLowerCase()].map((one) => userKey(db, site, one)));
  return [...new Set(keys.map((key) => aliasOf(db, key)?.person ?? key))];
}

function mergePeople(db: Database, from: number, into: number): void {
  const failures = db.all<{ failure: string }>(
    'SELECT DISTINCT failure FROM variant_people CROSS JOIN variants ON seq = variant WHERE person = ?',
    from,
  );
  const changeCounts = () => {
    db.run(
      `INSERT INTO variant_people SELECT variant, ?, day, variant_people.count FROM variant_people
       CROSS JOIN variants ON seq = variant CROSS JOIN failures ON id = failure
       WHERE person = ? AND ? % people_step = 0 ON CONFLICT DO UPDATE SET count = count + excluded.count`,
      into,
      from,
      into,
    );
    db.run('DELETE FROM variant_people WHERE person = ?', from);
  };
  recountPeople(
    db,
    failures.map(({ failure }) => failure),
    [from, into],
    changeCounts,
  );
  for (const { failure } of failures)
    db.run('UPDATE failures SET described_by = ? WHERE id = ? AND described_by = ?', into, failure, from);
  db.run('UPDATE reports SET person = ? WHERE person = ?', into, from);
  db.run('UPDATE aliases SET person = ? WHERE person = ?', into, from);
}

/**
 * The person behind a report. A tab that was anonymous becomes the user who signs in on it, and stays theirs after they
 * sign out, until someone else signs in.
 */
export function identifyPerson(
  db: Database,
  { site, user, tab }: { site: string; user: unknown; tab?: string },
  now: number,
): number {
  const { identifiers, hasId } = identifiersOf(user);
  const tabKey = tab ? saltedKey(db, `tab ${site} ${tab}`) : undefined;
  const keys = [...identifiers.map((text) => userKey(db, site, text)), ...(tabKey ? [tabKey] : [])];
  if (!keys.length) return NOBODY;
  const aliases = keys.map((key) => aliasOf(db, key));
  const [own] = aliases;
  const given = hasId ? KNOWN_BY.id : identifiers.length ? KNOWN_BY.name : KNOWN_BY.tab;
  const knownBy = Math.max(given, own?.known_by ?? 0);
  const lesser = aliases.flatMap((alias, index) =>
    alias && alias.known_by < (keys[index] === tabKey ? Math.min(knownBy, KNOWN_BY.name) : knownBy)
      ? alias.person
      : [],
  );
  const person = own?.person ?? lesser[0] ?? keys[0]!;
  for (const other of new Set(lesser)) if (other !== person) mergePeople(db, other, person);
  if (lesser.length) db.run('UPDATE aliases SET known_by = ? WHERE person = ?', knownBy, person);
  keys.forEach((key, index) => {
    const alias = aliases[index];
    // Two accounts may share an email. It stays with the first.
    const isTaken = alias && key !== tabKey && alias.person !== person && !lesser.includes(alias.person);
    if (!isTaken)
      db.run(
        'REPLACE INTO aliases (key, received, person, known_by) VALUES (?, ?, ?, ?)',
        key,
        now,
        person,
        knownBy,
      );
  });
  return person;
}

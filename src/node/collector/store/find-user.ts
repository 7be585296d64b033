// Finds everything that is one user's, for deletion.
import { withSoundDetails } from '../../../core/formats/events/checked-event.js';
import { asObject } from '../../../core/json/untrusted-json.js';
import { userLabel } from '../grouping/tags.js';
import type { Pacer } from '../pacer.js';
import { arrivalFinder } from './arrivals.js';
import type { Database } from './database.js';
import { parsePart, partsOf, readPartText } from './parts.js';
import { findPeople, identifiersOf, isAnonymous, NOBODY, userKey } from './people.js';
import { emailsIn, loginsIn } from './user-names.js';

const REPORTS_PER_READ = 200;

interface Row {
  seq: number;
  site: string;
  person: number;
  tab: string | null;
  user: unknown;
}

export interface UserData {
  people: Set<number>;
  reports: Set<number>;
  /** In lower case. */
  emails?: string[];
}

/** The emails anywhere in a part, and the names that its requests signed in with. */
function namesIn(json: string): string[] {
  const events = /user|login/i.test(json) ? parsePart(json).events.map(withSoundDetails) : [];
  return [...emailsIn(json), ...events.flatMap(({ http }) => loginsIn(http?.requestBody))];
}

async function forEachReport(db: Database, pacer: Pacer, visit: (row: Row) => void): Promise<void> {
  const after = (seq: number) =>
    db.all<Row & { user: string | null }>(
      `SELECT seq, site, person, tab, json -> 'user' AS user FROM reports WHERE seq > ? ORDER BY seq LIMIT ${REPORTS_PER_READ}`,
      seq,
    );
  for (let rows = after(0); rows.length; rows = after(rows.at(-1)!.seq))
    for (const row of rows)
      await pacer.run(() => visit({ ...row, user: JSON.parse(row.user ?? 'null') as unknown }));
}

/**
 * The reports and people with this id, email or user name. A report without a user is theirs if it came from their tab,
 * or if it holds their email or user name, as one that failed while signing in does. So is another user's report from
 * their tab that holds it, and one that holds their arrival after that user had left.
 */
export async function findUserData(db: Database, given: string, pacer: Pacer): Promise<UserData> {
  const text = given.toLowerCase();
  const people = new Set(findPeople(db, given));
  const inOtherCase = new Set<number>();
  const [tabs, names] = [new Set<string | null>(), new Set([text])];
  await forEachReport(db, pacer, ({ person, user }) => {
    const { identifiers } = identifiersOf(user);
    if (person === NOBODY) return;
    if (identifiers.includes(given) || identifiers.includes(text) || userLabel(user) === given)
      people.add(person);
    else if (identifiers.some((one) => one.toLowerCase() === text)) inOtherCase.add(person);
  });
  const hasReports = (person: number) => db.get('SELECT 1 FROM reports WHERE person = ?', person);
  // Two ids may differ only in case, so that is ignored only if nobody has this very id.
  if (![...people].some(hasReports)) for (const person of inOtherCase) people.add(person);

  const reports = new Set<number>();
  await forEachReport(db, pacer, ({ seq, person, tab, user }) => {
    if (!people.has(person)) return;
    reports.add(seq);
    if (tab) tabs.add(tab);
    const { email, username } = asObject(user);
    for (const name of [email, username])
      if (typeof name === 'string' && name !== '[masked]') names.add(name.toLowerCase());
  });

  // The hashes know the emails of users whose reports have all been thinned out.
  const keys = new Set(
    [...people].flatMap((person) =>
      db.all<{ key: number }>('SELECT key FROM aliases WHERE person = ?', person).map(({ key }) => key),
    ),
  );
  const emails = [...names].filter((name) => name.includes('@'));

  const holdsTheirArrival = arrivalFinder(db, { reports: [...reports], tabs, emails });
  const unnamed = new Set<number>();
  await forEachReport(db, pacer, (row) => {
    const { seq, site, person, tab, user } = row;
    const hasUser = identifiersOf(user).identifiers.length > 0;
    if (!reports.has(seq) && hasUser && holdsTheirArrival(row)) reports.add(seq);
    if (reports.has(seq) || (hasUser && !tabs.has(tab))) return;
    const isTheirs = (name: string) => names.has(name) || keys.has(userKey(db, site, name));
    const { json = '' } = db.get<{ json: string }>('SELECT json FROM reports WHERE seq = ?', seq) ?? {};
    const inParts = [...partsOf(db, seq, 'own'), ...partsOf(db, seq, 'context')].flatMap((part) =>
      namesIn(readPartText(db, part)),
    );
    if (![...new Set([...emailsIn(json), ...inParts])].some((name) => isTheirs(name.toLowerCase()))) return;
    reports.add(seq);
    if (person !== NOBODY && isAnonymous(db, person)) unnamed.add(person);
  });
  return { people: new Set([...people, ...unnamed]), reports, emails };
}

// Finds everything that is one user's, for deletion.
import { withSoundDetails } from '../../../core/formats/events/checked-event.js';
import { asObject } from '../../../core/json/untrusted-json.js';
import type { Body } from '../../../core/log/event.js';
import { inOrder } from '../../../core/log/order.js';
import { toText } from '../../../core/log/text.js';
import { userLabel } from '../grouping/tags.js';
import type { Pacer } from '../pacer.js';
import type { Database } from './database.js';
import { parsePart, partsOf, readPartText } from './parts.js';
import { findPeople, identifiersOf, isAnonymous, NOBODY, userKey } from './people.js';

const REPORTS_PER_READ = 200;
const MAX_LOCAL_PART_LENGTH = 64;
/** Forms and URLs escape the `@`. */
const AT_DOMAIN = /(?:@|%40)([a-z\d-]+(?:\.[a-z\d-]+)+)/gi;
const LOGIN_FIELD = /(?:^|[&"])(?:user_?(?:name)?|login)(?:=|"\s*:\s*")([^&"]+)/gi;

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

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

export function emailsIn(json: string): string[] {
  return [...json.matchAll(AT_DOMAIN)].flatMap(({ index, 1: domain }) => {
    const before = json.slice(Math.max(0, index - MAX_LOCAL_PART_LENGTH), index).replace(/\\[nrt]/g, ' ');
    const local = /[\p{L}\d.+_'-]*$/u.exec(decoded(/[\p{L}\d.+_'%-]*$/u.exec(before)![0]))![0];
    // An apostrophe may be a quote around the address, and a plus a space before it.
    return [local, local.replace(/^'/, ''), local.replace(/.*\+/, '')].map((name) => `${name}@${domain}`);
  });
}

function loginsIn(body: Body | undefined): string[] {
  const fields = body?.kind === 'form' ? body.fields.map(([name, value]) => `${name}=${toText(value)}`) : [];
  const text = body?.kind === 'text' ? body.text : fields.join('&');
  return [...text.matchAll(LOGIN_FIELD)].map(([, value]) => decoded(value!));
}

/** The emails anywhere in a part, and the names that its requests signed in with. */
function namesIn(json: string): string[] {
  const events = /user|login/i.test(json) ? parsePart(json).events.map(withSoundDetails) : [];
  return [...emailsIn(json), ...events.flatMap(({ http }) => loginsIn(http?.requestBody))];
}

/** Many times faster than parsing the part. It looks only before the `@`, which may be escaped. */
function mayHoldAny(json: string, emails: string[]): boolean {
  const text = json.toLowerCase();
  return emails.some((email) => text.includes(/^[\w.-]*/.exec(email)![0]));
}

/** The names that a part's requests sent after its user had signed out, when the next person may have been signing in. */
function namesAfterSignOut(json: string): string[] {
  const events = inOrder(parsePart(json).events.map(withSoundDetails));
  const last = events.findLastIndex(({ userHash }) => userHash);
  const bodies = last < 0 ? [] : events.slice(last + 1).map(({ http }) => http?.requestBody);
  return bodies.flatMap((body) => [...emailsIn(JSON.stringify(body ?? '')), ...loginsIn(body)]);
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
 * their tab that holds it, and one that holds their sign-in after that user had signed out.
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

  /** `user` need not have the name that someone signs in with, so on their tab any stranger's counts as theirs. */
  function holdsTheirSignIn({ seq, tab, user }: Row): boolean {
    const isTheirTab = tabs.has(tab);
    if (!isTheirTab && !emails.length) return false;
    const owners = identifiersOf(user).identifiers.map((name) => name.toLowerCase());
    const isTheirs = (name: string) => (isTheirTab ? !owners.includes(name) : emails.includes(name));
    return partsOf(db, seq, 'own')
      .map((part) => readPartText(db, part))
      .filter((json) => isTheirTab || mayHoldAny(json, emails))
      .flatMap(namesAfterSignOut)
      .some((name) => isTheirs(name.toLowerCase()));
  }

  const unnamed = new Set<number>();
  await forEachReport(db, pacer, (row) => {
    const { seq, site, person, tab, user } = row;
    const hasUser = identifiersOf(user).identifiers.length > 0;
    if (!reports.has(seq) && hasUser && holdsTheirSignIn(row)) reports.add(seq);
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

// Until `user` names the next person at a browser, what they do is reported under the name of the one before.
import { withSoundDetails } from '../../../core/formats/events/checked-event.js';
import type { LogEvent } from '../../../core/log/event.js';
import { inOrder, isPageLoad, loadOf } from '../../../core/log/order.js';
import type { Database } from './database.js';
import { parsePart, partsOf, readPart, readPartText } from './parts.js';
import { identifiersOf } from './people.js';
import { emailsIn, loginsIn } from './user-names.js';

interface Person {
  reports: number[];
  tabs: Set<string | null>;
  /** In lower case. */
  emails: string[];
}

interface OthersReport {
  seq: number;
  tab: string | null;
  user: unknown;
}

/** Many times faster than parsing the part. It looks only before the `@`, which may be escaped. */
function mayHoldAny(json: string, emails: string[]): boolean {
  const text = json.toLowerCase();
  return emails.some((email) => text.includes(/^[\w.-]*/.exec(email)![0]));
}

/** The events after the last one at which somebody was signed in. */
function afterSignOut(json: string): LogEvent[] {
  const events = inOrder(parsePart(json).events.map(withSoundDetails));
  const last = events.findLastIndex(({ userHash }) => userHash);
  return last < 0 ? [] : events.slice(last + 1);
}

const namesSentBy = ({ http }: LogEvent): string[] =>
  [...emailsIn(JSON.stringify(http?.requestBody ?? '')), ...loginsIn(http?.requestBody)].map((name) =>
    name.toLowerCase(),
  );

/** Returns a test of whether another user's report holds this person's sign-in, or the start of their page load. */
export function arrivalFinder(
  db: Database,
  { reports, tabs, emails }: Person,
): (report: OthersReport) => boolean {
  let loads: Set<string | undefined> | undefined;

  function isTheirLoad(event: LogEvent): boolean {
    if (!isPageLoad(event)) return false;
    loads ??= new Set(
      reports
        .flatMap((seq) => partsOf(db, seq, 'own'))
        .flatMap((part) => readPart(db, part).events.map(loadOf)),
    );
    return loads.has(loadOf(event));
  }

  return ({ seq, tab, user }) => {
    const isTheirTab = tabs.has(tab);
    if (!isTheirTab && !emails.length) return false;
    const owners = identifiersOf(user).identifiers.map((name) => name.toLowerCase());
    // `user` need not have the name that someone signs in with, so on their tab any stranger's counts as theirs.
    const isTheirs = (name: string) => (isTheirTab ? !owners.includes(name) : emails.includes(name));
    return partsOf(db, seq, 'own')
      .map((part) => readPartText(db, part))
      .filter((json) => isTheirTab || mayHoldAny(json, emails))
      .flatMap(afterSignOut)
      .some((event) => namesSentBy(event).some(isTheirs) || (isTheirTab && isTheirLoad(event)));
  };
}

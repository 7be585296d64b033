// What the user's browser already held when the steps began.
import { headerValue } from '../http/http-message.js';
import { asArray, asObject, asText } from '../json/untrusted-json.js';
import type { LogEvent } from '../log/event.js';
import { loadOf } from '../log/order.js';
import type { Report } from '../log/report.js';
import { textOfBody } from './parsed-request.js';
import type { Step } from './steps.js';

export interface StartingStorage {
  storage?: Report['storage'];
  /** The keys that the user had, but whose values were not recorded. */
  unrecordedKeys?: { local: string[]; session: string[] };
}

/** The steps from `from` up to `until` sign in through a form that is posted to the server, which leads to `path`. */
export interface SignIn {
  from: number;
  until: number;
  path: string;
}

const isPassword = (step: Step) => step.action === 'fill' && step.kind === 'password';

/**
 * Storage as the first page found it. Older recorders logged no snapshot at load, so for their reports the values
 * at the time of the report are the best that is known.
 */
export function startingStorageOf(report: Report, events: LogEvent[], start: number): StartingStorage {
  const first = events.find(({ source, timestamp }) => source === 'navigation' && timestamp >= start);
  const snapshot = events.find(
    (event) =>
      event.source === 'step' && event.extra.action === 'storage' && first && loadOf(event) === loadOf(first),
  );
  if (!snapshot) return { storage: report.storage };
  const { values, keys } = snapshot.extra;
  const valuesIn = (area: string) =>
    Object.fromEntries(
      Object.entries(asObject(asObject(values)[area])).flatMap(([key, value]) =>
        typeof value === 'string' ? [[key, value]] : [],
      ),
    );
  const storage = { local: valuesIn('local'), session: valuesIn('session') };
  const keysIn = (area: keyof typeof storage) =>
    asArray(asObject(keys)[area])
      .flatMap((one) => asText(asObject(one).item) ?? [])
      .filter((key) => !Object.keys(storage[area]).includes(key));
  return { storage, unrecordedKeys: { local: keysIn('local'), session: keysIn('session') } };
}

/** Whether the page sent a token before the user signed in or a response granted one. */
export function wasSignedIn(events: LogEvent[], steps: Step[]): boolean {
  const first = events.find(({ http }) => http && headerValue(http.requestHeaders, 'authorization'));
  const signIn = steps.find(isPassword);
  const grant = events.find(({ http }) => /(token|jwt)"\s*:/i.test(textOfBody(http?.responseBody)));
  return !!first && first.timestamp <= Math.min(signIn?.at ?? Infinity, grant?.timestamp ?? Infinity);
}

/** A sign-in by `fetch` or XHR is not reported here, because its recorded response is replayed. */
export function signInOf(steps: Step[], requests: { at: number; method: string }[]): SignIn | undefined {
  const password = steps.findIndex(isPassword);
  const next = steps.find((step, index) => index > password && 'path' in step);
  if (password < 0 || next?.action !== 'follow') return undefined;
  const form = steps
    .slice(0, password)
    .map((step) => 'path' in step)
    .lastIndexOf(true);
  // A form with two passwords changes one or creates an account.
  const fields = steps.slice(form, steps.indexOf(next)).filter(isPassword);
  if (new Set(fields.map(({ label }) => label)).size > 1) return undefined;
  if (requests.some(({ at, method }) => method === 'POST' && at >= steps[password]!.at && at < next.at))
    return undefined;
  // Someone who is signed in sees no link to the form either.
  const first = steps[form]!.action === 'follow' ? steps[form - 1]! : steps[form]!;
  return { from: first.at, until: next.at, path: next.path };
}

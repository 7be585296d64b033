import type { ParsedRequest, Field } from './parsed-request.js';
import { areVolatile, differInTimeOnly } from './volatile.js';
import { equalsExceptMasks, MASK, matchesParts } from './wildcards.js';

/** How well a recorded request matches one that the page makes now. */
export interface MatchScore {
  score: number;
  /** Whether the bodies are equal, apart from masked and volatile values. */
  isSameBody: boolean;
  /** The volatile values that differ, such as generated ids. */
  renamed: [recorded: string, actual: string][];
}

/** Path prefixes under which a development server proxies an API that has its own origin in production. */
const API_PREFIX = /^(api|v\d+|backend|proxy)$/;
/** A shorter placeholder would be found in other values by chance. */
const MIN_PLACEHOLDER_LENGTH = 3;
/** Next.js names a server action by a hash that differs in each build. */
const ACTION_HASH = /^[\da-f]{40,42}$/;
const WEIGHTS = { procedure: 64, format: 32, body: 8, unchanged: 4, path: 2, origin: 1 };

function withoutApiPrefix(path: string[]): string[] {
  const start = path.findIndex((part) => !API_PREFIX.test(part));
  return path.slice(Math.max(start, 0));
}

/** A page may send its own URL, whose origin differs between production and development. */
const withoutOrigins = (value: string) => value.replace(/https?:\/\/[\w.:-]+/g, '');

/**
 * Whether `actual` is `recorded` with the placeholder in it. A page may change the case of typed text, or embed
 * it.
 */
function matchesPlaceholder(placeholder: string, actual: string, recorded: string): boolean {
  const parts = actual.toLowerCase().split(placeholder.toLowerCase());
  return (
    placeholder.length >= MIN_PLACEHOLDER_LENGTH &&
    parts.length > 1 &&
    matchesParts(parts, recorded.toLowerCase())
  );
}

/** Whether two `Accept` headers could get the same response. One that prefers no type goes with any. */
function areCompatible(recorded = '', actual = ''): boolean {
  const [first, second] = [recorded, actual].map((accept) =>
    accept.split(/[,;]/)[0]!.trim().replace('*/*', ''),
  );
  return actual.includes(first!) || recorded.includes(second!);
}

const asFields = (path: string[]) => path.map((part): Field => ['', part]);

/**
 * Returns undefined when the requests do not match. The origin only breaks ties, because a report comes from
 * production and is replayed elsewhere. `isFromServer` says whether a value first appeared in a response, in which
 * case it is a real id and must match. `placeholders` were typed instead of the user's text, and match any text.
 */
export function matchScore(
  recorded: ParsedRequest,
  actual: ParsedRequest,
  isFromServer: (value: string) => boolean,
  placeholders: string[] = [],
): MatchScore | undefined {
  if (recorded.method !== actual.method || !areCompatible(recorded.format[0], actual.format[0]))
    return undefined;
  const isSameProcedure = equalsExceptMasks(recorded.procedure, actual.procedure);
  const areActions = [recorded, actual].every(({ procedure }) => ACTION_HASH.test(procedure));
  if (!isSameProcedure && !areActions) return undefined;
  const renamed: MatchScore['renamed'] = [];

  function isSame([name, value]: Field, other: Field | undefined): boolean {
    if (name !== other?.[0]) return false;
    if (equalsExceptMasks(withoutOrigins(value), withoutOrigins(other[1]))) return true;
    if (placeholders.some((placeholder) => matchesPlaceholder(placeholder, other[1], value))) return true;
    if (differInTimeOnly(value, other[1]) && !isFromServer(value)) return true;
    if (!areVolatile(name, value, other[1]) || isFromServer(value)) return false;
    renamed.push([value, other[1]]);
    return true;
  }
  const areSame = (expected: Field[], given: Field[]) =>
    expected.length === given.length && expected.every((field, index) => isSame(field, given[index]));

  const isSameOrigin = recorded.origin === actual.origin;
  const isSameDepth = recorded.path.length === actual.path.length;
  const pathOf = ({ path }: ParsedRequest) =>
    asFields(isSameDepth || isSameOrigin ? path : withoutApiPrefix(path));
  if (!areSame(pathOf(recorded), pathOf(actual)) || !areSame(recorded.query, actual.query)) return undefined;
  // Prefer the request with exactly these ids: a page that repeats an id means the same resource.
  const isUnchanged = !renamed.length;

  const unpaired = [...actual.fields];
  const shared = recorded.fields.filter((field) => {
    const index = unpaired.findIndex(([name]) => name === field[0]);
    // A mask may have replaced a whole object, whose members then have no recorded counterpart.
    return index < 0 ? MASK.test(field[1]) : isSame(field, unpaired.splice(index, 1)[0]);
  });
  const share = shared.length / (Math.max(recorded.fields.length, actual.fields.length) || 1);
  const hasSameType = ([name, value]: Field) =>
    MASK.test(value) || recorded.unquoted.includes(name) === actual.unquoted.includes(name);
  const hasMaskedObject = shared.some(([name]) => !actual.fields.some(([other]) => other === name));
  const isSameBody =
    shared.length === recorded.fields.length &&
    (hasMaskedObject || !unpaired.length) &&
    shared.every(hasSameType);
  // With the hash unknown, only its arguments identify a server action.
  const namesOf = ({ fields }: ParsedRequest) =>
    String(fields.map(([name]) => name).filter((name) => !name.includes('$ACTION')));
  if (!isSameProcedure && namesOf(recorded) !== namesOf(actual)) return undefined;
  const score =
    WEIGHTS.procedure * Number(isSameProcedure) +
    WEIGHTS.format * Number(String(recorded.format) === String(actual.format)) +
    WEIGHTS.body * (isSameBody ? 2 : share) +
    WEIGHTS.unchanged * Number(isUnchanged) +
    WEIGHTS.path * Number(isSameDepth) +
    WEIGHTS.origin * Number(isSameOrigin);
  return { score, isSameBody, renamed };
}

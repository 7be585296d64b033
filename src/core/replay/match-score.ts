import type { ParsedRequest, Field } from './parsed-request.js';
import { areVolatile } from './volatile.js';
import { equalsBarMasks, MASK, matchesParts } from './wildcards.js';

/** How well a recorded call stands for one that is made now. */
export interface MatchScore {
  score: number;
  /** Whether the bodies say the same, but for what is masked or made anew each time. */
  isSameBody: boolean;
  /** The values that were made anew, each after its recorded one. */
  renamed: [recorded: string, actual: string][];
}

/** What a development server puts before the paths of an API that has its own origin in production. */
const API_PREFIX = /^(api|v\d+|backend|proxy)$/;
/** A shorter one would be found in values by chance. */
const MIN_STAND_IN_LENGTH = 3;
const WEIGHTS = { body: 8, unchanged: 4, path: 2, origin: 1 };

function withoutApiPrefix(path: string[]): string[] {
  const start = path.findIndex((part) => !API_PREFIX.test(part));
  return path.slice(Math.max(start, 0));
}

/** A page may send its own address. */
const withoutOrigins = (value: string) => value.replace(/https?:\/\/[\w.:-]+/g, '');

/** A page may change the case of what was typed, and put it inside a longer value. */
function standsFor(standIn: string, actual: string, recorded: string): boolean {
  const parts = actual.toLowerCase().split(standIn.toLowerCase());
  return (
    standIn.length >= MIN_STAND_IN_LENGTH && parts.length > 1 && matchesParts(parts, recorded.toLowerCase())
  );
}

const asFields = (path: string[]) => path.map((part): Field => ['', part]);

/**
 * Undefined when it is another request. The origin only breaks ties, as a report comes from production and is
 * replayed elsewhere. `wasGiven` says whether the server had named a value, which then is an id and not random.
 * `placeholders` were typed in the place of the user's text, and stand for any.
 */
export function matchScore(
  recorded: ParsedRequest,
  actual: ParsedRequest,
  wasGiven: (value: string) => boolean,
  placeholders: string[] = [],
): MatchScore | undefined {
  if (recorded.method !== actual.method || !equalsBarMasks(recorded.procedure, actual.procedure))
    return undefined;
  const renamed: MatchScore['renamed'] = [];

  function isSame([name, value]: Field, other: Field | undefined): boolean {
    if (name !== other?.[0]) return false;
    if (equalsBarMasks(withoutOrigins(value), withoutOrigins(other[1]))) return true;
    if (placeholders.some((standIn) => standsFor(standIn, other[1], value))) return true;
    if (!areVolatile(name, value, other[1]) || wasGiven(value)) return false;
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
  // A page that asks again for what it made earlier means that one. A cache buster never repeats.
  const isUnchanged = !renamed.length;

  const unpaired = [...actual.fields];
  const shared = recorded.fields.filter((field) => {
    const index = unpaired.findIndex(([name]) => name === field[0]);
    // A mask may stand for a whole object.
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
  const score =
    WEIGHTS.body * (isSameBody ? 2 : share) +
    WEIGHTS.unchanged * Number(isUnchanged) +
    WEIGHTS.path * Number(isSameDepth) +
    WEIGHTS.origin * Number(isSameOrigin);
  return { score, isSameBody, renamed };
}

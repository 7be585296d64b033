import type { HttpDetails } from '../../../src/log/event.js';
import { attempt } from '../../platform/attempt.js';
import { bodyText } from '../../widgets/body/body-text.js';
import { MASK } from '../../record/mask.js';
import { matchesParts } from './url-pattern.js';

/** A clock reading or a random fraction, which differs in every request. */
const CACHE_BUSTER = /^(1\d{9}(\d{3})?|0\.\d{6,})$/;

const equalsBarMasks = (recorded: string, actual: string) => matchesParts(recorded.split(MASK), actual);

function sameQuery(recorded: URLSearchParams, actual: URLSearchParams): boolean {
  const [expected, given] = [recorded, actual].map((query) => {
    query.sort();
    return [...query].map((pair) => pair.map((text) => (CACHE_BUSTER.test(text) ? '' : text)));
  }) as [string[][], string[][]];
  return (
    expected.length === given.length &&
    expected.every(
      ([name, value], index) => name === given[index]![0] && equalsBarMasks(value!, given[index]![1]!),
    )
  );
}

/** 0 when it is another request. The origin only breaks ties, as a report comes from production and is replayed elsewhere. */
function likeness(recorded: HttpDetails, request: HttpDetails, body: string): number {
  if (recorded.method !== request.method) return 0;
  const actual = new URL(request.url);
  const url = new URL(recorded.url);
  if (!equalsBarMasks(url.pathname, actual.pathname) || !sameQuery(url.searchParams, actual.searchParams))
    return 0;
  // Every GraphQL call has the same URL.
  const words = recorded.operation
    ? `${body} ${[...actual.searchParams.values()].join(' ')}`.split(/\W+/)
    : [];
  if (recorded.operation?.split(/,\s*/).some((name) => !words.includes(name))) return 0;
  return 1 + +(url.origin === actual.origin) + 2 * +equalsBarMasks(bodyText(recorded.requestBody), body);
}

/** The recorded request that answers this one. Equal requests get their answers in order, and then the last again. */
export function pickRecorded(
  recording: HttpDetails[],
  used: WeakSet<HttpDetails>,
  request: HttpDetails,
  body: string,
): HttpDetails | undefined {
  const scores = recording.map((recorded) =>
    attempt(
      () => likeness(recorded, request, body),
      () => 0,
    ),
  );
  const best = scores.reduce((a, b) => Math.max(a, b), 1);
  const candidates = recording.filter((_, index) => scores[index] === best);
  const picked = candidates.find((recorded) => !used.has(recorded)) ?? candidates.at(-1);
  if (picked) used.add(picked);
  return picked;
}

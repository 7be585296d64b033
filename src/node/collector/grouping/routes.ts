import type { HttpDetails, LogEvent } from '../../../core/log/event.js';
import { digestOf } from './digest.js';
import { isIdentifier } from './normalize.js';

const MAX_URL_LENGTH = 1000;
const MAX_SEGMENTS = 12;
const PARAMETER = ':id';
/** How many different paths must fail before the segment in which they differ is taken for a parameter. */
const MIN_PATHS = { afterPlural: 5, elsewhere: 20 };
/** What follows one of these is the name of an endpoint, however many of them fail. */
const API_ROOT = /^(|api|rest|rpc|trpc|graphql|v\d+(\.\d+)?)$/i;
const EMAIL = /.(@|%40)[\w-]+(\.[\w-]+)*\.[a-z]{2,}$/i;

/** A route such as `/products/:id` that a path such as `/products/red-shoes` may belong to. */
export interface RoutePattern {
  family: string;
  title: string;
  minPaths: number;
}

function segmentsOf(url: string): string[] {
  const path = /^(?:\w+:\/\/[^/?#]*)?([^?#]*)/.exec(url.slice(0, MAX_URL_LENGTH))![1] || '/';
  return path.split('/').map((part) => (isIdentifier(part) || EMAIL.test(part) ? PARAMETER : part));
}

export function requestTitle(http: HttpDetails, segments = segmentsOf(http.url)): string {
  const { method, operation, outcome, status } = http;
  const ending = outcome === 'complete' ? status : outcome;
  return `${method} ${segments.join('/')}${operation ? ` (${operation})` : ''} → ${ending}`;
}

export const requestFamily = (site: string, { url }: HttpDetails, title: string): string =>
  digestOf([site, ['request', /^\w+:\/\/([^/?#]*)/.exec(url)?.[1], title]]);

/** One pattern for each segment that could be a parameter, and first one for all those that follow a plural. */
export function routePatternsOf({ http, extra }: LogEvent, site: string): RoutePattern[] {
  if (!http || extra.fingerprint) return [];
  const segments = segmentsOf(http.url);
  const candidates = [...segments.slice(0, MAX_SEGMENTS).keys()].filter(
    (index) => segments[index] && segments[index] !== PARAMETER && !API_ROOT.test(segments[index - 1] ?? ''),
  );
  const afterPlural: number[] = [];
  for (const index of candidates)
    if (/[^su]s$/.test(segments[index - 1]!) && !afterPlural.includes(index - 1)) afterPlural.push(index);

  function patternFor(indexes: number[]): RoutePattern {
    const route = segments.map((part, index) => (indexes.includes(index) ? PARAMETER : part));
    const title = requestTitle(http!, route);
    const minPaths = afterPlural.includes(indexes[0]!) ? MIN_PATHS.afterPlural : MIN_PATHS.elsewhere;
    return { family: requestFamily(site, http!, title), title, minPaths };
  }
  const choices = candidates.map((index) => [index]);
  return (afterPlural.length > 1 ? [afterPlural, ...choices] : choices).map(patternFor);
}

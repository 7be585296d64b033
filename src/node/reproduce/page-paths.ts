import { decoded } from '../../core/log/text.js';
import type { Scenario } from '../../core/replay/scenario.js';
import { areVolatile } from '../../core/replay/volatile.js';
import { equalsExceptMasks } from '../../core/replay/wildcards.js';
import type { Deviation } from './deviation.js';

export const SIGN_IN_PATH = /log[-_]?[io]n|sign[-_]?[io]n|\b(o?auth|authorize|sso)\b/i;

/** Whether two URLs without their origins are equal, apart from masked values and ids that the page generates. */
export function isSamePath(recorded: string, actual: string): boolean {
  const [expected, given] = [recorded.split(/[/?&=#]/), actual.split(/[/?&=#]/)];
  const isSame = (part: string, index: number) =>
    equalsExceptMasks(part, given[index]!) || areVolatile('', part, given[index]!);
  return expected.length === given.length && expected.every(isSame);
}

/** The path and any hash route. Numbers are left out, because your server numbers new records differently. */
function routeOf(path: string): string {
  const [beforeHash = '', hash = ''] = path.split('#');
  const parts = [beforeHash, /^!?\//.test(hash) ? hash : ''].map((part) => part.split('?')[0]!);
  return decoded(
    parts
      .join('')
      .replace(/\/(index\.\w+)?$/, '')
      .replace(/\/\d+(?=\/|$)/g, '/0'),
  );
}

/** The URLs that the user's tab showed in this time window, including the one that it showed at its start. */
export function pathsBetween({ pages = [] }: Scenario, from: number, until: number): string[] {
  const first = Math.max(
    pages.findLastIndex(({ at }) => at <= from),
    0,
  );
  return pages.slice(first).flatMap(({ at, path }, index) => (!index || at <= until ? path : []));
}

/** Says so if the page is at none of the user's paths. */
export function deviationOfPath(
  actual: string,
  expected: string[],
  placeholders: string[] = [],
): Deviation | undefined {
  const route = routeOf(actual);
  const showsPlaceholder = placeholders.some((text) => text.length > 2 && route.includes(text));
  const isNewSignIn = SIGN_IN_PATH.test(actual) && !expected.some((path) => SIGN_IN_PATH.test(path));
  const isExpected = showsPlaceholder || expected.some((path) => isSamePath(routeOf(path), route));
  if (!expected.length || (isExpected && !isNewSignIn)) return undefined;
  return {
    cause: `the page was redirected to ${actual}, while the user was at ${expected.at(-1)}`,
    remedy: 'sign in',
  };
}

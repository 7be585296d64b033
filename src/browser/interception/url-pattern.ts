import { MASK, matchesParts } from '../../core/replay/wildcards.js';

/**
 * `*` and a mask stand for any text. A pattern that starts with `/` is a path on any origin, one with a scheme is a
 * whole URL, and any other may occur anywhere. The first two ignore the query unless they have one.
 */
export function matchesUrl(pattern: string, url: string): boolean {
  const { origin, pathname, search } = new URL(url);
  const parts = pattern.split(MASK).flatMap((part) => part.split('*'));
  const path = pathname + (pattern.includes('?') ? search : '');
  if (pattern.startsWith('/')) return matchesParts(parts, path);
  if (/^https?:\/\//.test(pattern)) return matchesParts(parts, origin + path);
  return matchesParts(['', ...parts, ''], origin + pathname + search);
}

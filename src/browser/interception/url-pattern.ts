import { decoded } from '../../core/log/text.js';
import { MASK, matchesParts } from '../../core/replay/wildcards.js';

/** One spelling for `é` and `%C3%A9`, and in a query for a space, `+` and `%20`. */
function normalized(text: string): string {
  const spaced = text.replace(/\?.*/s, (query) => query.replaceAll('+', ' '));
  return spaced.replace(/(?:%[\da-f]{2})+/gi, decoded);
}

/**
 * `*` and a mask stand for any text. A pattern that starts with `/` is a path on any origin, one with a scheme is a
 * whole URL or a whole origin, and any other may occur anywhere. The first two ignore the query unless they have one.
 */
export function matchesUrl(pattern: string, url: string): boolean {
  const { origin, pathname, search } = new URL(url);
  const partsOf = (text: string) =>
    normalized(text)
      .split(MASK)
      .flatMap((part) => part.split('*'));
  const path = normalized(pathname + (pattern.includes('?') ? search : ''));
  if (pattern.startsWith('/')) return matchesParts(partsOf(pattern), path);
  const [, start, rest = ''] = /^(https?:\/\/[^/?]*)(.*)/is.exec(pattern) ?? [];
  if (!start) {
    const whole = origin + pathname + search;
    return [whole, normalized(whole)].some((text) => matchesParts(['', ...partsOf(pattern), ''], text));
  }
  const host = start.toLowerCase().replace(/^(http:.*):80$|^(https:.*):443$/, '$1$2');
  if (!rest) return matchesParts(partsOf(host), origin);
  return matchesParts(partsOf(host + rest.replace(/^\?/, '/?')), origin + path);
}

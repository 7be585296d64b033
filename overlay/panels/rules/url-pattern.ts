import { MASK } from '../../record/mask.js';

/** Whether `text` is these parts in order, with anything between them. It never backtracks. */
export function matchesParts(parts: string[], text: string): boolean {
  const [first = '', ...middle] = parts;
  const last = middle.pop();
  if (last === undefined) return text === first;
  if (!text.startsWith(first)) return false;
  let offset = first.length;
  for (const part of middle) {
    const found = text.indexOf(part, offset);
    if (found < 0) return false;
    offset = found + part.length;
  }
  return text.length - last.length >= offset && text.endsWith(last);
}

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

import { MASK, matchAt, type Span } from './span.js';

export const JSON_ESCAPE = /\\u([\da-f]{4})|\\(.)/gi;
/** Also as percent-encoding and XML write a character. */
export const ANY_ESCAPE = /(?:%|\\u00)([\da-f]{2})|[\\&](["\\/nrt]|quot;|amp;|[lg]t;)/gi;
const MEANINGS: Record<string, string> = {
  n: '\n',
  r: '\r',
  t: '\t',
  'quot;': '"',
  'amp;': '&',
  'lt;': '<',
  'gt;': '>',
};

/** Undoes one layer of escapes, lets `find` search the result, and says where its spans lie in `text`. */
export function throughEscapes(text: string, escapes: RegExp, find: (plain: string) => Span[]): Span[] {
  const positions: number[] = [];
  const shifts = [0];
  const written: Record<string, string> = {};
  let plain = '';
  let end = 0;
  // `replace` with a function takes several times as long for each match.
  for (let match = matchAt(escapes, text, 0); match; match = escapes.exec(text)) {
    const [escape, hex, name] = match;
    if (escape[0] === '&' && !name![1]) continue;
    const character = hex ? String.fromCharCode(parseInt(hex, 16)) : (MEANINGS[name!] ?? name![0]!);
    if (character === '"' || character === '\\') written[character] ??= escape;
    plain += text.slice(end, match.index) + character;
    end = escapes.lastIndex;
    positions.push(plain.length - 1);
    shifts.push(end - plain.length);
  }
  let passed = 0;
  const original = (index: number): number => {
    while (positions[passed]! < index) passed++;
    return index + shifts[passed]!;
  };
  return find(plain + text.slice(end)).map(([start, end, replacement = MASK]) => [
    original(start),
    original(end),
    replacement.replace(/["\\]/g, (mark) => written[mark] ?? (escapes === JSON_ESCAPE ? `\\${mark}` : mark)),
  ]);
}

import { MASK, type Span } from './span.js';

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
  const plain = text.replace(escapes, (escape, hex: string | undefined, name: string, at: number) => {
    if (escape[0] === '&' && !name[1]) return escape;
    const shift = shifts[positions.length]!;
    positions.push(at - shift);
    shifts.push(shift + escape.length - 1);
    const character = hex ? String.fromCharCode(parseInt(hex, 16)) : (MEANINGS[name] ?? name[0]!);
    if (character === '"' || character === '\\') written[character] ??= escape;
    return character;
  });
  let passed = 0;
  const original = (index: number): number => {
    while (positions[passed]! < index) passed++;
    return index + shifts[passed]!;
  };
  return find(plain).map(([start, end, replacement = MASK]) => [
    original(start),
    original(end),
    replacement.replace(/["\\]/g, (mark) => written[mark] ?? (escapes === JSON_ESCAPE ? `\\${mark}` : mark)),
  ]);
}

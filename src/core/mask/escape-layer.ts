import { secretAt, type Detector } from './detector.js';
import { indexOrEnd, MASK, matchAt, type Span } from './span.js';

export const JSON_ESCAPE = /\\u([\da-f]{4})|\\(.)/gi;
/** Also as percent-encoding and XML write a character. */
export const ANY_ESCAPE = /\\u([\da-f]{4})|\\(["\\/nrt])|&(quot|amp|[lg]t);|%([\da-f]{2})/gi;
const MEANINGS: Record<string, string> = { n: '\n', r: '\r', t: '\t', quot: '"', amp: '&', lt: '<', gt: '>' };

const backslashesEnd = (text: string, index: number): number => indexOrEnd(/[^\\]/g, text, index);

/** Finds nothing itself, but has the text searched again without its escapes. */
export const escape: Detector = {
  needs: ['%', '\\', '&'],
  hint: /%[\da-f]{2}|\\u[\da-f]{4}|\\["\\/nrt]|&(?:quot|amp|[lg]t);/i,
  find(scan, index) {
    scan.hasEscapes = true;
    // All but the last backslash of a run can be passed over.
    return { secrets: [], end: backslashesEnd(scan.text, index) - 1 };
  },
};

/** An escape may hide a name or a shape. */
export const suspectEscape: Detector = {
  ...escape,
  find: ({ text }, index) => secretAt(index, Math.max(backslashesEnd(text, index) - 1, index + 1)),
};

/** Text with one layer of escapes undone. */
export interface Unescaped {
  plain: string;
  /** Says where spans of `plain`, which are in order, lie in the text as it was written. */
  toWritten(spans: Span[]): Span[];
}

export function unescaped(text: string, escapes: RegExp): Unescaped {
  /** For each escape: its place in `plain`, and how far the two texts are apart after it. */
  const steps: { index: number; shift: number }[] = [];
  /** How this text writes the marks that a replacement may have. */
  const written: Record<string, string> = escapes === JSON_ESCAPE ? { '"': '\\"', '\\': '\\\\' } : {};
  let plain = '';
  let copied = 0;
  // `replace` with a function takes several times as long for each match.
  for (let match = matchAt(escapes, text, 0); match; match = escapes.exec(text)) {
    const [escape, hex, letter, entity = '', byte] = match;
    const code = hex ?? byte;
    const name = letter ?? entity.toLowerCase();
    const character = code ? String.fromCharCode(parseInt(code, 16)) : (MEANINGS[name] ?? name);
    if (character === '"' || character === '\\') written[character] ??= escape;
    plain += text.slice(copied, match.index) + character;
    copied = escapes.lastIndex;
    steps.push({ index: plain.length - 1, shift: copied - plain.length });
  }

  let passed = 0;
  function writtenIndex(index: number): number {
    while (passed < steps.length && steps[passed]!.index < index) passed++;
    return index + (steps[passed - 1]?.shift ?? 0);
  }

  return {
    plain: plain + text.slice(copied),
    toWritten: (spans) =>
      spans.map(({ start, end, replacement = MASK }) => ({
        start: writtenIndex(start),
        end: writtenIndex(end),
        replacement: replacement.replace(/["\\]/g, (mark) => written[mark] ?? mark),
      })),
  };
}

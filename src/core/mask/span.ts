export const MASK = '[masked]';
/** Stands for a JSON value that was not a string, so that the JSON stays valid. */
export const QUOTED_MASK = '"[masked]"';

/** A range of text to replace. */
export interface Span {
  start: number;
  end: number;
  /** Default: the plain mask. */
  replacement?: string;
}

export const byStart = (a: Span, b: Span): number => a.start - b.start;

/** The spans of a piece of text, as they lie in the text where that piece starts at `offset`. */
export function shifted(spans: Span[], offset: number): Span[] {
  return spans.map((span) => ({ ...span, start: span.start + offset, end: span.end + offset }));
}

/** The first match of a global pattern from `index` on, or of a sticky one at `index`. */
export function matchAt(pattern: RegExp, text: string, index: number): RegExpExecArray | null {
  pattern.lastIndex = index;
  return pattern.exec(text);
}

/** Where a global pattern next matches, or the end of the text. */
export function indexOrEnd(pattern: RegExp, text: string, from: number): number {
  return matchAt(pattern, text, from)?.index ?? text.length;
}

/** At most `length` characters before `index`. A bounded look back is what keeps a scan linear. */
export function textBefore(text: string, index: number, length: number): string {
  return text.slice(Math.max(0, index - length), index);
}

/** The index of the mark that closes the quotation opened at `open`; in text that was cut short, the end. */
export function closingQuote(text: string, open: number): number {
  const quote = text[open]!;
  for (let index = text.indexOf(quote, open + 1); index >= 0; index = text.indexOf(quote, index + 1)) {
    let backslashes = 0;
    while (text[index - backslashes - 1] === '\\') backslashes++;
    if (backslashes % 2 === 0) return index;
  }
  return text.length;
}

/** Whether one of the spans, which are in order, reaches into the range from `start` to `end`, or borders on it. */
export function touches(spans: Span[], start: number, end: number): boolean {
  let low = 0;
  let high = spans.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (spans[middle]!.start <= end) low = middle + 1;
    else high = middle;
  }
  return low > 0 && spans[low - 1]!.end >= start;
}

export const MASK = '[masked]';
/** Stands for a JSON value that was not a string, so that the JSON stays valid. */
export const QUOTED_MASK = '"[masked]"';

/** A stretch of text to replace, by default with the plain mask. */
export type Span = [start: number, end: number, replacement?: string];

/** The first match of a global pattern from `index` on, or of a sticky one at `index`. */
export function matchAt(pattern: RegExp, text: string, index: number): RegExpExecArray | null {
  pattern.lastIndex = index;
  return pattern.exec(text);
}

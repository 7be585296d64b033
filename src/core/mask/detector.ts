import type { SecretNames } from './secret-names.js';
import { matchAt, type Span } from './span.js';

/** The text under search. */
export interface Scan {
  text: string;
  names: SecretNames;
  /** The places, in order, that a first quick pass found. Text away from them is harmless but for its name. */
  suspects: Span[];
  /** Whether an escape was met outside of what any detector read. */
  hasEscapes: boolean;
  /** Searches text that was nested in this one, such as a JSON string's content. */
  searchNested(text: string): Span[];
}

/** What a detector found. The scan goes on from `end`. */
export interface Finding {
  secrets: Span[];
  end: number;
}

/**
 * Finds one kind of secret. To keep a scan linear, it looks at a bounded range of text, or else gives an `end`
 * past all that it looked at.
 */
export interface Detector {
  /** Matches, cheaply, wherever a closer look is due. It is read without regard to case, and captures nothing. */
  hint: RegExp;
  /** It finds nothing in a text that has none of these. To look for them is many times faster than to match `hint`. */
  needs?: (string | RegExp)[];
  find(scan: Scan, index: number): Finding | undefined;
}

export function secretAt(start: number, end: number, replacement?: string): Finding {
  return { secrets: end > start ? [{ start, end, replacement }] : [], end };
}

/** Adds all that it finds in the text to `spans`. */
export type Finder = (scan: Scan, spans: Span[]) => void;

/** In a shorter text, one pattern for all the detectors is faster than finding out which of them are needed. */
const MIN_FILTERED_LENGTH = 500;

/** One pass for several detectors. Where two have a hint at one place, the first that finds something has it. */
export function joined(detectors: Detector[]): Finder {
  const patterns = new Map<string, RegExp>();
  const sticky = detectors.map(({ hint, find }) => ({ hint: new RegExp(hint.source, 'iy'), find }));

  function anyHintOf(some: Detector[]): RegExp | undefined {
    const source = some.map(({ hint }) => hint.source).join('|');
    if (source && !patterns.has(source)) patterns.set(source, new RegExp(source, 'gi'));
    return patterns.get(source);
  }
  const allHints = anyHintOf(detectors);

  function findAt(scan: Scan, index: number): Finding | undefined {
    for (const { hint, find } of sticky) {
      hint.lastIndex = index;
      const finding = hint.test(scan.text) && find(scan, index);
      if (finding) return finding;
    }
  }

  return (scan, spans) => {
    const { text } = scan;
    const isNeeded = ({ needs }: Detector) =>
      !needs || needs.some((part) => (typeof part === 'string' ? text.includes(part) : part.test(text)));
    const anyHint = text.length < MIN_FILTERED_LENGTH ? allHints : anyHintOf(detectors.filter(isNeeded));
    if (!anyHint) return;
    let match = matchAt(anyHint, text, 0);
    while (match) {
      const finding = findAt(scan, match.index);
      finding?.secrets.forEach((secret) => spans.push(secret));
      match = matchAt(anyHint, text, Math.max(finding?.end ?? 0, match.index + 1));
    }
  };
}

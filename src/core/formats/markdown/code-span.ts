import { cutText, oneLine } from '../../log/text.js';

export const MAX_TEXT_LENGTH = 500;
/** These reorder what a reader sees. */
const DIRECTION_MARKS = /[\u202a-\u202e\u2066-\u2069]/g;

/** Recorded text on one line, as a code span that it cannot end. */
export function codeSpan(given: string): string {
  const text = oneLine(cutText(given, MAX_TEXT_LENGTH)).replace(
    DIRECTION_MARKS,
    (mark) => `\\u${mark.charCodeAt(0).toString(16)}`,
  );
  const fence = '`'.repeat(Math.max(0, ...(text.match(/`+/g) ?? []).map((run) => run.length)) + 1);
  return fence.length > 1 ? `${fence} ${text} ${fence}` : `\`${text || ' '}\``;
}

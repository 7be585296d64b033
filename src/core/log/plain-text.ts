import { oneLine } from './text.js';

/** On one line, without terminal controls or the marks that reorder what a reader sees. Its escapes are JSON's too. */
export const plainText = (text: string): string =>
  oneLine(text).replace(/[\u202a-\u202e\u2066-\u2069]/g, (mark) => `\\u${mark.charCodeAt(0).toString(16)}`);

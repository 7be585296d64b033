// In the payload of React Server Components, a long text is a row of the form `id:T<its length in bytes, in hex>,text`.
import { utf8Length } from '../log/text.js';
import { matchAt } from './span.js';

const FIRST_ROW = /^[\da-f]*:[["{A-Z]/;
const TEXT_ROW = /([\da-f]+:T)([\da-f]+),/y;

const REFERENCE = /^\$(undefined|[@A-Z]?[\da-f]{1,5}(:[\w:]+)?)$/;

/** Whether a string in `payload` only points to another of its rows, or stands for `undefined`. */
export const isReference = (value: string, payload: string): boolean =>
  REFERENCE.test(value) && FIRST_ROW.test(payload);

export const hasTextRows = (text: string): boolean =>
  FIRST_ROW.test(text) && /(^|\n)[\da-f]+:T[\da-f]+,/.test(text);

/** Masks each row by itself, and corrects the length of a text row that has changed. */
export function maskRows(payload: string, mask: (text: string) => string): string {
  let masked = '';
  let start = 0;
  while (start < payload.length) {
    const [head, id, length = ''] = matchAt(TEXT_ROW, payload, start) ?? [];
    if (head) {
      const bytes = parseInt(length, 16);
      const rest = payload.substr(start + head.length, bytes);
      const text = rest.slice(
        0,
        new TextEncoder().encodeInto(rest, new Uint8Array(Math.min(bytes, rest.length * 3))).read,
      );
      const safe = mask(text);
      masked += `${id}${(bytes + utf8Length(safe) - utf8Length(text)).toString(16)},${safe}`;
      start += head.length + text.length;
    } else {
      const end = payload.indexOf('\n', start) + 1 || payload.length;
      masked += mask(payload.slice(start, end));
      start = end;
    }
  }
  return masked;
}

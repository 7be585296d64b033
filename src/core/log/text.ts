/** At most `length` UTF-16 units, never ending in half a character. */
export function cutText(text: string, length: number): string {
  return text.length > length ? text.slice(0, length).replace(/[\ud800-\udbff]$/, '') + '…' : text;
}

/** Escapes line breaks and terminal controls, so that recorded text cannot forge a log line. */
export function oneLine(text: string): string {
  return text.replace(/[^\t -~\xa0-\u2027\u202a-\uffff]/g, (character) =>
    character === '\n' ? '\\n' : '\\u' + character.charCodeAt(0).toString(16).padStart(4, '0'),
  );
}

/** A string as it is, any other JSON value as JSON. */
export function toText(value: unknown): string {
  return typeof value === 'string' ? value : toJsonText(value);
}

/** For plain JSON. Prototype.js gives arrays a `toJSON` that makes strings of them, which the replacer undoes. */
export function toJsonText(value: unknown): string {
  return JSON.stringify(value, 'toJSON' in [] ? asItIs : undefined);
}

function asItIs(this: Record<string, unknown>, key: string): unknown {
  return this[key];
}

/** V8 searches for this class many times faster than for its negation, `[^\0-\x7f]`. */
const NOT_ASCII = /[\x80-\uffff]/;
const encoder = /* @__PURE__ */ new TextEncoder();
let scratch: Uint8Array | undefined;

/** Counts through a reused buffer, which is several times faster than a loop. */
export function utf8Length(text: string): number {
  if (!NOT_ASCII.test(text)) return text.length;
  scratch ??= new Uint8Array(64 * 1024);
  let bytes = 0;
  for (let offset = 0; offset < text.length;) {
    const { read, written } = encoder.encodeInto(text.slice(offset, offset + scratch.length + 1), scratch);
    offset += read;
    bytes += written;
  }
  return bytes;
}

/** Text that `decode` refuses stays as it is. */
export function decodedWith(decode: (text: string) => string, text: string): string {
  try {
    return decode(text);
  } catch {
    return text;
  }
}

/** Undoes percent-encoding where it is valid. */
export const decoded = (text: string): string => decodedWith(decodeURIComponent, text);

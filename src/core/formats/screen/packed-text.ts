// The browser's own compression is asynchronous, and a page that is being left cannot wait for it.
import { gunzipSync, gzipSync, strFromU8, strToU8 } from 'fflate';

/** Level 4 makes a page about 5% larger, and higher levels make it no smaller. */
const LEVEL = 6;

/** Gzip, in base64. */
export const packText = (text: string): string =>
  btoa(strFromU8(gzipSync(strToU8(text), { level: LEVEL, mtime: 0 }), true));

/** Throws if it is damaged, or longer than `maxBytes`. */
export function unpackText(packed: string, maxBytes: number): string {
  const bytes = strToU8(atob(packed), true);
  // Gzip ends with the size of its content, and fflate writes no more than that.
  const size = new DataView(bytes.buffer).getUint32(bytes.length - 4, true);
  if (size > maxBytes) throw new RangeError('it is too large when unpacked');
  return strFromU8(gunzipSync(bytes, { out: new Uint8Array(size) }));
}

import type { Json } from '../../log/event.js';

/** Strings are matched only to be passed over. An unclosed one runs to the end, which keeps the scan linear. */
const STRING_OR_NUMBER = /"[^"\\]*(?:\\[^][^"\\]*)*"?|-?\d[\d.eE+-]*/g;

/** Undefined if it is not JSON. An integer that a double would round, such as a 64-bit id, becomes text. */
export function parseExactJson(text: string): Json | undefined {
  const exact = text.replace(STRING_OR_NUMBER, (token) =>
    /^-?\d{16,}$/.test(token) && String(Number(token)) !== token ? `"${token}"` : token,
  );
  try {
    return JSON.parse(exact) as Json;
  } catch {
    return undefined;
  }
}

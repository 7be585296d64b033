import type { Body } from '../log/event.js';

/** `undefined` when the text is not base64. */
export function fromBase64(base64: string): Uint8Array<ArrayBuffer> | undefined {
  try {
    const binary = atob(base64);
    const bytes = new Uint8Array(binary.length);
    for (let index = 0; index < bytes.length; index++) bytes[index] = binary.charCodeAt(index);
    return bytes;
  } catch {
    return undefined;
  }
}

/** What was kept of a text or binary body. Text comes back as UTF-8, whatever its charset was. */
export function bodyBytes(body: Body | undefined): Uint8Array<ArrayBuffer> {
  if (body?.kind === 'text') return new TextEncoder().encode(body.text);
  return (body?.kind === 'bytes' && fromBase64(body.base64)) || new Uint8Array();
}

import type { Body } from './event.js';
import { utf8Length } from './text.js';

const TEXT_TYPE = /^text\/|[/+](json|xml)\b|javascript|urlencoded|graphql|charset=/i;
// eslint-disable-next-line no-control-regex -- these are what tell binary data from text
const BINARY = /[\0-\x08\x0e-\x1a\ufffd]/;
const BASE64_CHUNK_BYTES = 8192;

function charsetOf([first, second]: Uint8Array, contentType: string): string | undefined {
  // A byte order mark overrules the header.
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  if (first === 0xfe && second === 0xff) return 'utf-16be';
  return /charset="?([\w-]+)/i.exec(contentType)?.[1];
}

function decoderFor(bytes: Uint8Array, contentType: string): InstanceType<typeof TextDecoder> {
  try {
    return new TextDecoder(charsetOf(bytes, contentType));
  } catch {
    return new TextDecoder();
  }
}

/**
 * A body from its first bytes: text in the declared charset where it is text, else base64. `size` is the whole
 * body's. The result holds at most `maxBytes` of it, and no reference to `bytes`.
 */
export function bytesBody(
  bytes: Uint8Array,
  contentType: string,
  maxBytes: number,
  size = bytes.length,
): Body {
  const kept = bytes.subarray(0, maxBytes);
  const truncated = kept.length < size;
  const sizes = truncated ? { size, truncated } : { size };
  // As a stream, so that a character that the cut divides is left out.
  const text = decoderFor(kept, contentType).decode(kept, { stream: truncated });
  if (TEXT_TYPE.test(contentType) || !BINARY.test(text)) return { kind: 'text', text, ...sizes };
  let binary = '';
  for (let offset = 0; offset < kept.length; offset += BASE64_CHUNK_BYTES) {
    // Spreading a typed array goes through its iterator, which is several times slower.
    const chunk = kept.subarray(offset, offset + BASE64_CHUNK_BYTES);
    binary += Reflect.apply(String.fromCharCode, null, chunk) as string;
  }
  return { kind: 'bytes', base64: btoa(binary), ...sizes };
}

/** A body from its whole text, cut to `maxBytes` of UTF-8. */
export function textBody(text: string, maxBytes: number): Body {
  const size = utf8Length(text);
  if (size <= maxBytes) return { kind: 'text', text, size };
  // A slice keeps the whole string alive, so each branch copies: by joining a space on, or through bytes.
  const isAscii = size === text.length;
  if (isAscii) return { kind: 'text', text: ` ${text.slice(0, maxBytes)}`.slice(1), size, truncated: true };
  const bytes = new Uint8Array(maxBytes);
  const { written } = new TextEncoder().encodeInto(text.slice(0, maxBytes), bytes);
  return bytesBody(bytes.subarray(0, written), 'text/plain', maxBytes, size);
}

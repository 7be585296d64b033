import { brotliDecompressSync, constants, unzipSync } from 'node:zlib';
import { isUtf8 } from 'node:buffer';
import { headerValue } from '../../core/http/http-message.js';
import { bytesBody } from '../../core/log/body.js';
import type { Body, FormField, Header } from '../../core/log/event.js';

/** The largest size to which a compressed sample is decompressed. */
const MAX_DECOMPRESSED_BYTES = 8 * 1024 * 1024;

/** The first bytes of a body that passes by, and its size. */
export class BodySample {
  /** Whether the body's end was seen. */
  ended = false;
  /** True if Content-Length is not its size, because a parser decompressed it or it will be compressed later. */
  ownSize = false;
  size = 0;
  #chunks: Buffer[] = [];

  constructor(readonly maxBytes: number) {}

  /** Takes any argument of a stream call, and ignores those that are not data. */
  add(chunk: unknown, encoding?: unknown): void {
    const bytes =
      typeof chunk === 'string' ? Buffer.from(chunk, isEncoding(encoding) ? encoding : 'utf8') : chunk;
    if (!(bytes instanceof Uint8Array)) return;
    // A copy, as the owner may reuse its buffer.
    if (this.size < this.maxBytes)
      this.#chunks.push(Buffer.from(bytes.subarray(0, this.maxBytes - this.size)));
    this.size += bytes.length;
  }

  /** Undefined if there was no body. */
  async toBody(headers: Header[]): Promise<Body | undefined> {
    const header = (name: string) => headerValue(headers, name) ?? '';
    const type = header('content-type');
    const declared = this.ownSize ? 0 : Number(header('content-length')) || 0;
    const size = Math.max(this.size, declared);
    if (!this.size) return size ? { kind: 'missing', reason: 'unread', size } : undefined;
    const sample = Buffer.concat(this.#chunks);
    const bytes = decompress(sample, header('content-encoding'));
    if (!bytes) return { kind: 'missing', reason: 'unreadable', size };
    const cut = sample.length < size || !(declared || this.ended);
    const form = !cut && /^multipart\/form-data/i.test(type) && (await parseForm(bytes, type));
    if (form) return { kind: 'form', fields: form, size };
    const body = bytesBody(bytes, type, this.maxBytes, bytes === sample ? size : bytes.length);
    return cut && body.kind !== 'missing' ? { ...body, truncated: true } : body;
  }
}

function isEncoding(value: unknown): value is BufferEncoding {
  return typeof value === 'string' && Buffer.isEncoding(value);
}

/** Compressed bytes would hide their secrets from masking, so they are decompressed or left out. */
function decompress(bytes: Buffer, encoding: string): Buffer | undefined {
  if (!encoding || encoding === 'identity') return bytes;
  const maxOutputLength = MAX_DECOMPRESSED_BYTES;
  try {
    const unfolded =
      encoding === 'br'
        ? brotliDecompressSync(bytes, { maxOutputLength, finishFlush: constants.BROTLI_OPERATION_FLUSH })
        : unzipSync(bytes, { maxOutputLength, finishFlush: constants.Z_SYNC_FLUSH });
    if (unfolded.length) return unfolded;
  } catch {
    // Compression middleware that sits nearer the socket sets the header, and gets the bytes after us.
  }
  // The sample may end inside a character.
  return [0, 1, 2, 3].some((cut) => isUtf8(bytes.subarray(0, bytes.length - cut))) ? bytes : undefined;
}

async function parseForm(bytes: Buffer, type: string): Promise<FormField[] | undefined> {
  const response = new Response(new Uint8Array(bytes), { headers: { 'content-type': type } });
  const form = await response.formData().catch(() => undefined);
  return (
    form &&
    Array.from(form, ([name, value]): FormField => [
      name,
      typeof value === 'string' ? value : { fileName: value.name, type: value.type, size: value.size },
    ])
  );
}

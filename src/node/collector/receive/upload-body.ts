import type { IncomingMessage } from 'node:http';
import { gunzipSync } from 'node:zlib';
import { HttpError } from '../http-error.js';

const decoder = new TextDecoder();

const tooLarge = (maxBytes: number, when = '') =>
  new HttpError(413, `The upload is larger than ${maxBytes} bytes${when}.`);

/** An upload as it was sent. `onBytes` hears of each chunk that is held, and may throw to refuse it. */
export async function readUploadBody(
  request: IncomingMessage & { body?: unknown },
  maxBytes: number,
  onBytes?: (count: number) => void,
): Promise<Buffer> {
  const encoding = request.headers['content-encoding']?.toLowerCase() ?? 'identity';
  if (encoding !== 'identity' && encoding !== 'gzip')
    throw new HttpError(400, 'The only Content-Encoding read is gzip.');
  if (Number(request.headers['content-length']) > maxBytes) throw tooLarge(maxBytes);

  const bytes = request.readableEnded
    ? fromBodyParser(request.body)
    : await readBytes(request, (total, added) => {
        if (total > maxBytes) throw tooLarge(maxBytes);
        onBytes?.(added);
      });
  if (bytes.length > maxBytes) throw tooLarge(maxBytes);
  return bytes;
}

/** Synchronous, so that only one upload at a time is held as text. */
export function decodeUpload(bytes: Buffer, maxBytes: number): string {
  // By its first bytes, as a Content-Encoding header would cost the browser a preflight.
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return decoder.decode(bytes);
  try {
    return decoder.decode(gunzipSync(bytes, { maxOutputLength: maxBytes }));
  } catch (error) {
    throw error instanceof RangeError
      ? tooLarge(maxBytes, ' once unzipped')
      : new HttpError(400, 'The upload is not valid gzip.');
  }
}

/** Middleware such as `express.text()` got there first. */
function fromBodyParser(body: unknown): Buffer {
  if (Buffer.isBuffer(body)) return body;
  try {
    return Buffer.from(typeof body === 'string' ? body : (JSON.stringify(body) ?? ''));
  } catch {
    throw new HttpError(400, 'The upload is nested too deeply.');
  }
}

/** Not by iteration, which on an error would destroy the socket before the response is sent. */
function readBytes(request: IncomingMessage, admit: (total: number, added: number) => void): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let total = 0;
    const onData = (chunk: Buffer) => {
      try {
        total += chunk.length;
        admit(total, chunk.length);
        chunks.push(chunk);
      } catch (httpError) {
        request.off('data', onData);
        chunks.length = 0;
        reject(httpError instanceof Error ? httpError : new Error(String(httpError)));
      }
    };
    const onClose = () => request.readableEnded || reject(new HttpError(400, 'The upload was cut off.'));
    request.on('data', onData).on('close', onClose);
    request.on('end', () => resolve(Buffer.concat(chunks.splice(0))));
    if (request.destroyed) onClose();
  });
}

import { bytesBody } from '../../../core/log/body.js';
import type { Body } from '../../../core/log/event.js';
import { cutShort } from './body-snapshot.js';

/** Of what is kept of a long stream, this share is its tail. */
const TAIL_SHARE = 1 / 4;
/** Below this, a tail would be too short to say anything. */
const MIN_TAIL_BYTES = 128;

function joined(chunks: Uint8Array[], length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  let offset = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, offset);
    offset += chunk.length;
  }
  return bytes;
}

const decode = (bytes: Uint8Array): string => new TextDecoder().decode(bytes);

const LINE_FEED = 10;

/** The first and the last bytes of a body that arrives in chunks. */
export class Sample {
  /** Of all the chunks so far. */
  size = 0;
  #maxBytes: number;
  #tailBytes: number;
  #head: Uint8Array[] = [];
  /** The latest chunks, of which all but the first fit in `#tailBytes`. */
  #tail: Uint8Array[] = [];
  #tailSize = 0;

  constructor(maxBytes: number) {
    this.#maxBytes = maxBytes;
    this.#tailBytes = Math.max(Math.floor(maxBytes * TAIL_SHARE), MIN_TAIL_BYTES);
  }

  /** Copies what it keeps, as the page may reuse or transfer the buffer. */
  add(chunk: ArrayBufferView): void {
    const bytes = new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength);
    if (this.size < this.#maxBytes) this.#head.push(bytes.slice(0, this.#maxBytes - this.size));
    this.size += bytes.length;

    const end = bytes.slice(-this.#tailBytes);
    this.#tail.push(end);
    this.#tailSize += end.length;
    while (this.#tailSize - this.#tail[0]!.length >= this.#tailBytes)
      this.#tailSize -= this.#tail.shift()!.length;
  }

  #tailEnd(): Uint8Array {
    return joined(this.#tail, this.#tailSize).subarray(-this.#tailBytes);
  }

  #headBytes(): Uint8Array {
    return joined(this.#head, Math.min(this.size, this.#maxBytes));
  }

  /** All that it holds, with nothing to mark a missing middle. Not for the record. */
  text(): string {
    const rest = this.size - this.#maxBytes;
    return decode(this.#headBytes()) + (rest > 0 ? decode(this.#tailEnd().subarray(-rest)) : '');
  }

  /** Its first bytes alone. `size` is the whole body's, as far as that is known. */
  head(contentType: string, size = this.size): Body {
    return bytesBody(this.#headBytes(), contentType, this.#maxBytes, size);
  }

  /** The same, but of long text also the tail, where a stream says how it ended. */
  headAndTail(contentType: string, size = this.size): Body {
    const body = this.head(contentType, size);
    if (this.size <= this.#maxBytes || body.kind !== 'text' || this.#tailBytes * 2 > this.#maxBytes)
      return body;
    // Both are cut between lines, so that no secret is parted from its name, and each message is whole.
    const start = this.#headBytes().subarray(0, this.#maxBytes - this.#tailBytes - MIN_TAIL_BYTES);
    const end = this.#tailEnd();
    const lastBreak = start.lastIndexOf(LINE_FEED);
    const firstBreak = end.subarray(0, -'\n\n'.length).indexOf(LINE_FEED);
    // In the middle of one long line of JSON, masking could not tell names from values.
    if ((lastBreak < 0 || firstBreak < 0) && /["{]/.test(body.text)) return body;
    const head = lastBreak < 0 ? start : start.subarray(0, lastBreak + 1);
    const tail = end.subarray(firstBreak + 1);
    const omitted = this.size - head.length - tail.length;
    return cutShort({
      ...body,
      text: `${decode(head)}\n[… ${omitted} bytes left out …]\n\n${decode(tail)}`,
      omitted,
    });
  }
}

/** Below this, a tail would be too short to say anything. */
export const MIN_TAIL_BYTES = 128;

/** A quarter of what is kept of a long stream is its tail. */
export const tailLength = (maxBytes: number): number => Math.max(Math.floor(maxBytes / 4), MIN_TAIL_BYTES);

/** The first and the last bytes of a body that arrives in chunks. */
export class Sample {
  /** The size of all the chunks so far. */
  size = 0;
  readonly head: Uint8Array[] = [];
  /** The latest chunks. All but the first fit in the tail's length. */
  readonly tail: Uint8Array[] = [];
  #tailSize = 0;

  constructor(readonly maxBytes: number) {}

  /** Copies what it keeps, as the page may reuse or transfer the buffer. */
  add(chunk: ArrayBufferView): void {
    const { maxBytes, head, tail } = this;
    const bytes = new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength);
    if (this.size < maxBytes) head.push(bytes.slice(0, maxBytes - this.size));
    this.size += bytes.length;

    const end = bytes.slice(-tailLength(maxBytes));
    tail.push(end);
    this.#tailSize += end.length;
    while (this.#tailSize - tail[0]!.length >= tailLength(maxBytes)) this.#tailSize -= tail.shift()!.length;
  }
}

import { headerValue } from '../../formats/http/http-message.js';
import { bytesBody } from '../../log/body.js';
import type { Body, MissingReason, Outcome } from '../../log/event.js';
import { now } from '../../page/clock.js';
import { missing } from './bodies.js';
import { detailsOf, failureOutcome, isOpen, type Exchange } from './exchange.js';
import { FINAL, type Urgency } from '../queue.js';
import { declaredSize } from './request-event.js';
import type { Requests } from './requests.js';

/** What was read through one response or clone, or one side of a tee. */
export interface Branch {
  watch: BodyWatch;
  /** It comes out of a transform: `text` from a TextDecoderStream, `other` from one that leaves the body unknown. */
  through?: 'text' | 'other';
  /** Its stream, once the page has asked for that. */
  stream?: ReadableStream;
  chunks?: Uint8Array[];
  size?: number;
}

/** Most pages read at once. One that has not by then gets a copy taken, where that is safe. */
const COPY_AFTER_MS = 150;
/** A body that nobody is reading is logged as it stands after this long. */
const IDLE_MS = 3000;
/** The most that our own copy reads, and the longest that it or a failure's body may hold the event up. */
const MAX_COPY_BYTES = 8 * 1024 * 1024;
const MAX_COPY_MS = 5000;

/** One response's body while the page reads it, or does not. A class, as closures would be made anew for each response. */
export class BodyWatch {
  declare readonly exchange: Exchange;
  declare readonly signal?: AbortSignal;
  /** The response and each of its clones and tees that the page has not cancelled. */
  branches = 1;
  /** The page's reads that have not settled. */
  reads = 0;
  #requests: Requests;
  #response: Response;
  #readCopy: (response: Response) => ReadableStreamDefaultReader | undefined;
  #answered = now();
  #active = this.#answered;
  /** The branch that has read the most. */
  #best?: Branch;
  #stream?: ReadableStream;
  #copy?: ReadableStreamDefaultReader;
  #copied?: boolean;

  /** `readCopy` clones the response past the patches that watch the page's reads. */
  constructor(
    requests: Requests,
    readCopy: (response: Response) => ReadableStreamDefaultReader | undefined,
    exchange: Exchange,
    response: Response,
    signal?: AbortSignal,
  ) {
    this.#requests = requests;
    this.#readCopy = readCopy;
    this.exchange = exchange;
    this.#response = response;
    this.signal = signal;
  }

  /** The page has asked for the stream, which a copy would now take from it. */
  touch(stream: ReadableStream): void {
    this.#stream ??= stream;
    this.#dropCopy();
  }

  /** Notes a result of `read()`. */
  take(branch: Branch, { done, value }: ReadableStreamReadResult<unknown>): void {
    this.#active = now();
    branch.size ??= 0;
    if (value && branch.through !== 'other') {
      const view = typeof value === 'string' ? new TextEncoder().encode(value) : (value as Uint8Array);
      const room = Math.min(this.exchange.maxBodyBytes - branch.size, view.byteLength);
      // Copied, as the page may reuse or transfer the buffer.
      if (room > 0) (branch.chunks ??= []).push(new Uint8Array(view.buffer, view.byteOffset, room).slice());
      branch.size += view.byteLength;
    }
    if (done || branch.size >= (this.#best?.size ?? 0)) this.#best = branch;
    if (done) this.end('complete', 0, true);
  }

  /** The page has read the whole body, and the exchange has it. */
  kept(): void {
    this.#dropCopy();
    this.#requests.conclude(this.exchange, 'complete');
  }

  fail(error: unknown): void {
    this.end(failureOutcome(error, this.signal), error);
  }

  /** `isWhole` when the end of the body was seen. */
  end(outcome: Outcome, failure?: unknown, isWhole?: boolean): void {
    const { exchange, reads } = this;
    this.#dropCopy();
    if (!isOpen(exchange)) return;
    const wasRead = outcome !== 'complete' || reads || this.#copied;
    const wasTaken = this.#response.bodyUsed || this.#stream?.locked;
    exchange.http.responseBody = this.#seenBody(
      isWhole,
      wasRead ? 'interrupted' : failure ? 'unreadable' : wasTaken ? 'stream' : 'unread',
    );
    // Our own wait for the page to read is no part of the request.
    if (this.#copied) exchange.ended = this.#answered;
    else if (!isWhole && !failure && !reads) exchange.ended = this.#active;
    this.#requests.conclude(exchange, outcome, failure);
  }

  /** Starts a copy of a body that the page has left alone, or ends one that has waited enough. True while it is worth waiting. */
  lookIn(urgency: Urgency): boolean | void {
    const { reads, signal } = this;
    const age = now() - this.#answered;
    const refused = this.exchange.http.status >= 400;
    if (urgency < FINAL) {
      // The browser may be about to say that it has the whole body.
      if (urgency && age < COPY_AFTER_MS && !this.#mayCopy(refused)) return true;
      const untouched = !this.#stream && !this.#copied && !reads && !this.#response.bodyUsed;
      if (untouched && (urgency || refused || age > COPY_AFTER_MS) && this.#mayCopy(refused))
        void this.#takeCopy();
      const overdue = (this.#copy || refused) && age > MAX_COPY_MS;
      const idle = now() - this.#active > IDLE_MS || signal?.aborted || (urgency && !this.#best);
      if (!overdue && (reads || this.#copy || !idle)) return !!this.#copy;
    }
    this.end(signal?.aborted ? failureOutcome(0, signal) : 'complete');
  }

  #header(name: string): string {
    return headerValue(detailsOf(this.exchange).responseHeaders, name) ?? '';
  }

  /** In Chromium a clone ends backpressure for good, so only a body that is known or sure to be modest is copied. */
  #mayCopy(refused: boolean): unknown {
    const { bodies, maxBodyBytes } = this.#requests.policy;
    const type = this.#header('content-type');
    const length = parseInt(this.#header('content-length'));
    return (
      (bodies === 'all' || (bodies && refused)) &&
      (this.exchange.downloaded ||
        length <= (refused ? MAX_COPY_BYTES : maxBodyBytes) ||
        (!length && !/event-stream|ndjson|stream\+/.test(type) && (refused || /[/+]json\s*(;|$)/.test(type))))
    );
  }

  async #takeCopy(): Promise<void> {
    const branch = { watch: this, size: 0 };
    this.#copied = this.exchange.seenLate = true;
    try {
      if (!(this.#copy = this.#readCopy(this.#response))) return this.end('complete', 0, true);
      while (this.#copy && branch.size < MAX_COPY_BYTES) {
        const result = await this.#copy.read();
        if (this.#copy) this.take(branch, result);
      }
      if (!this.#stream) this.end('complete');
    } catch (error) {
      this.fail(error);
    }
  }

  #dropCopy(): void {
    this.#copy?.cancel().catch(Boolean);
    this.#copy = undefined;
  }

  #seenBody(isWhole: boolean | undefined, reason: MissingReason): Body | undefined {
    const { maxBodyBytes } = this.exchange;
    const { through, size: seen, chunks } = this.#best ?? {};
    const declared = declaredSize(detailsOf(this.exchange));
    if (through === 'other') return missing('stream', declared);
    if (!seen) return isWhole ? undefined : missing(reason, declared);
    const bytes = new Uint8Array(Math.min(seen, maxBodyBytes));
    chunks?.reduce((offset, chunk) => (bytes.set(chunk, offset), offset + chunk.length), 0);
    const size = isWhole ? seen : Math.max(declared || 0, seen);
    const body = bytesBody(bytes, through ? 'text/plain' : this.#header('content-type'), maxBodyBytes, size);
    return isWhole || seen === declared ? body : ({ ...body, truncated: true } as Body);
  }
}

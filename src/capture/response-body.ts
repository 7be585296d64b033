import { headerValue } from '../formats/http-message.js';
import { bytesBody } from '../log/body.js';
import type { Body, MissingReason, Outcome } from '../log/event.js';
import { now } from '../page/clock.js';
import type { Page } from '../page/page.js';
import { missing } from './bodies.js';
import { declaredSize } from './request-event.js';
import { detailsOf, isOpen, type Exchange } from './exchange.js';
import { FINAL, ROUTINE } from './queue.js';
import type { Requests } from './requests.js';

/** One response's body while the page reads it, or does not. */
export interface BodyWatch {
  exchange: Exchange;
  signal?: AbortSignal;
  /** The response and each of its clones and tees that the page has not cancelled. */
  branches: number;
  /** The page's reads that have not settled. */
  reads: number;
  /** The page has asked for the stream, which a copy would now take from it. */
  touch(stream: ReadableStream): void;
  /** Notes a result of `read()`. */
  take(branch: Branch, result: ReadableStreamReadResult<unknown>): void;
  /** `isWhole` when the end of the body was seen. */
  end(outcome: Outcome, failure?: unknown, isWhole?: boolean): void;
  /** The page has read the whole body, and the exchange has it. */
  kept(): void;
  fail(error: unknown): unknown;
}

/** What was read through one response or clone, or one side of a tee. */
export interface Branch {
  watch: BodyWatch;
  chunks: Uint8Array[];
  size: number;
  /** It comes out of a transform: `text` from a TextDecoderStream, `other` from one that leaves the body unknown. */
  through?: 'text' | 'other';
  /** Its stream, once the page has asked for that. */
  stream?: ReadableStream;
}

/** Most pages read at once. One that has not by then gets a copy taken, where that is safe. */
const COPY_AFTER_MS = 150;
/** A body that nobody is reading is logged as it stands after this long. */
const IDLE_MS = 3000;
/** The most that our own copy reads, and the longest that it or a failure's body may hold the event up. */
const MAX_COPY_BYTES = 8 * 1024 * 1024;
const MAX_COPY_MS = 5000;

export function failureOutcome(error: unknown, signal?: AbortSignal): Outcome {
  const name = ((signal?.aborted ? signal.reason : error) as Error | undefined)?.name;
  return name === 'TimeoutError'
    ? 'timeout'
    : signal?.aborted || name === 'AbortError'
      ? 'aborted'
      : 'failed';
}

export const newBranch = (watch: BodyWatch, through?: Branch['through']): Branch => ({
  watch,
  chunks: [],
  size: 0,
  through,
});

/** `unwatched` runs our own reads past the patches that watch the page's. */
export function watchBody(
  page: Page,
  requests: Requests,
  exchange: Exchange,
  response: Response,
  unwatched: <Result>(action: () => Result) => Result,
  signal?: AbortSignal,
): BodyWatch {
  const { http } = exchange;
  const { maxBodyBytes, bodies } = requests.policy;
  const header = (name: string) => headerValue(detailsOf(exchange).responseHeaders, name) ?? '';
  const answered = now();
  let active = answered;
  let best: Branch | undefined;
  let stream: ReadableStream | undefined;
  let copy: ReadableStreamDefaultReader | undefined;
  let copied = false;

  function dropCopy(): void {
    copy?.cancel().catch(Boolean);
    copy = undefined;
  }

  async function takeCopy(): Promise<void> {
    const branch = newBranch(watch);
    copied = exchange.seenLate = true;
    try {
      const reader = (copy = unwatched(() => response.clone().body?.getReader()));
      if (!reader) return watch.end('complete', 0, true);
      while (copy && branch.size < MAX_COPY_BYTES) {
        const result = await reader.read();
        if (copy) watch.take(branch, result);
      }
      if (!stream) watch.end('complete');
    } catch (error) {
      watch.fail(error);
    }
  }

  function seenBody(isWhole: boolean | undefined, reason: MissingReason): Body | undefined {
    const declared = declaredSize(detailsOf(exchange));
    if (best?.through === 'other') return missing('stream', declared);
    if (!best?.size) return isWhole ? undefined : missing(reason, declared);
    const bytes = new Uint8Array(Math.min(best.size, maxBodyBytes));
    best.chunks.reduce((offset, chunk) => (bytes.set(chunk, offset), offset + chunk.length), 0);
    const size = isWhole ? best.size : Math.max(declared || 0, best.size);
    const body = bytesBody(bytes, best.through ? 'text/plain' : header('content-type'), maxBodyBytes, size);
    return isWhole || best.size === declared ? body : ({ ...body, truncated: true } as Body);
  }

  const watch: BodyWatch = {
    exchange,
    signal,
    branches: 1,
    reads: 0,
    touch(touched) {
      stream ??= touched;
      dropCopy();
    },
    take(branch, { done, value }) {
      active = now();
      if (value && branch.through !== 'other') {
        const view = typeof value === 'string' ? new TextEncoder().encode(value) : (value as Uint8Array);
        const room = Math.min(maxBodyBytes - branch.size, view.byteLength);
        // Copied, as the page may reuse or transfer the buffer.
        if (room > 0) branch.chunks.push(new Uint8Array(view.buffer, view.byteOffset, room).slice());
        branch.size += view.byteLength;
      }
      if (done || branch.size >= (best?.size ?? 0)) best = branch;
      if (done) watch.end('complete', 0, true);
    },
    end(outcome, failure, isWhole) {
      dropCopy();
      if (!isOpen(exchange)) return;
      const wasRead = outcome !== 'complete' || watch.reads || copied;
      const wasTaken = response.bodyUsed || stream?.locked;
      http.responseBody = seenBody(
        isWhole,
        wasRead ? 'interrupted' : failure ? 'unreadable' : wasTaken ? 'stream' : 'unread',
      );
      // Our own wait for the page to read is no part of the request.
      if (copied) exchange.ended = answered;
      else if (!isWhole && !failure && !watch.reads) exchange.ended = active;
      requests.conclude(exchange, outcome, failure);
    },
    kept() {
      dropCopy();
      requests.conclude(exchange, 'complete');
    },
    fail: (error) => watch.end(failureOutcome(error, signal), error),
  };

  /** In Chromium a clone ends backpressure for good, so only a body that is known or sure to be modest is copied. */
  function mayCopy(): boolean {
    const type = header('content-type');
    const length = parseInt(header('content-length'));
    const refused = http.status >= 400;
    return (
      (bodies === 'all' || (bodies && refused)) &&
      (!!exchange.downloaded ||
        length <= (refused ? MAX_COPY_BYTES : maxBodyBytes) ||
        (!length && !/event-stream|ndjson|stream\+/.test(type) && (refused || /[/+]json\s*(;|$)/.test(type))))
    );
  }

  exchange.lookIn = (urgency) => {
    const age = now() - answered;
    const refused = http.status >= 400;
    if (urgency < FINAL) {
      // The browser may be about to say that it has the whole body.
      if (urgency && age < COPY_AFTER_MS && !mayCopy()) return true;
      const untouched = !stream && !copied && !watch.reads && !response.bodyUsed;
      if (untouched && (urgency || refused || age > COPY_AFTER_MS) && mayCopy()) void takeCopy();
      const overdue = (copy || refused) && age > MAX_COPY_MS;
      const givenUp =
        !watch.reads &&
        !copy &&
        (now() - active > IDLE_MS || signal?.aborted || (urgency > ROUTINE && !best));
      if (!overdue && !givenUp) return !!copy;
    }
    watch.end(signal?.aborted ? failureOutcome(0, signal) : 'complete');
  };
  // The page may abort its signal right after `if (!response.ok) throw`.
  if (http.status >= 400) page.later(() => exchange.lookIn?.(ROUTINE), 0);
  return watch;
}

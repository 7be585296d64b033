import { headerValue } from '../../../../core/http/http-message.js';
import type { MissingReason } from '../../../../core/log/event.js';
import { ignore } from '../../../../core/log/ignore.js';
import { now } from '../../../platform/clock.js';
import { missing, type BodySnapshot } from '../body-snapshot.js';
import type { Ending, Exchange, Receiver, Urgency } from '../exchange.js';
import { declaredSize, isMessageStream, responseType } from '../headers.js';
import { failureOutcome } from '../outcomes.js';
import type { RequestPolicy } from '../request-policy.js';
import { POLL_MS, SLOW_POLL_MS } from '../requests.js';
import { Sample } from '../sample.js';

/** Most pages read at once. One that has not by then gets a copy taken, where that is safe. */
const COPY_AFTER_MS = 150;
/** A body that the page has not begun to read is logged as it stands after this long. */
const UNREAD_MS = 3000;
/** The most that our own copy reads, and the longest that it or an HTTP error's body may delay the event. */
export const MAX_COPY_BYTES = 8 * 1024 * 1024;
const MAX_COPY_MS = 5000;

type Reader = ReadableStreamDefaultReader<Uint8Array>;

/** Who has the body. Each state can be followed by any that is listed below it. */
type State =
  /** Nobody has asked for it. */
  | { name: 'untouched'; response: Response }
  /** The page has left it alone, so we read a clone. */
  | { name: 'copying'; reader: Reader }
  /** The page has its stream, and reads it in no way that we can see. */
  | { name: 'exposed'; response: Response; stream: ReadableStream }
  /** The page reads it in chunks. */
  | { name: 'streaming'; lastReadAt: number }
  /** The page waits for all of it, as with `text()`. */
  | { name: 'buffering' }
  | { name: 'over' };

export interface BodyStart {
  exchange: Exchange;
  response: Response;
  signal?: AbortSignal;
  policy: RequestPolicy;
  /** Clones a response past the patches that watch the page. */
  clone(response: Response): Response;
}

/** The life of one response's body, with a method for each thing that can happen to it. */
export class ResponseBody implements Receiver {
  readonly exchange: Exchange;
  readonly signal?: AbortSignal;
  #policy: RequestPolicy;
  #clone: BodyStart['clone'];
  #state: State;
  #respondedAt = now();
  /** The response, and each of its clones and tees, that the page has not cancelled. */
  #branches = 1;
  /** The sample of the branch that has been read furthest. */
  #sample?: Sample;

  constructor({ exchange, response, signal, policy, clone }: BodyStart) {
    this.exchange = exchange;
    this.signal = signal;
    this.#policy = policy;
    this.#clone = clone;
    this.#state = { name: 'untouched', response };
  }

  /** The page has asked for the stream, which a copy would now take from it. */
  exposed(response: Response, stream: ReadableStream): void {
    if (this.#state.name === 'untouched' || this.#state.name === 'copying')
      this.#become({ name: 'exposed', response, stream });
  }

  streaming(): void {
    if (this.#state.name !== 'buffering' && this.#state.name !== 'over')
      this.#become({ name: 'streaming', lastReadAt: now() });
  }

  buffering(): void {
    this.#become({ name: 'buffering' });
  }

  forked(): void {
    this.#branches++;
  }

  /** The page has read a chunk, or the end, of the branch that `sample` is of. */
  read(sample: Sample, result: ReadableStreamReadResult<ArrayBufferView>): void {
    this.streaming();
    this.#take(sample, result);
    this.exchange.owner.pollSoon();
  }

  /** The page has all of it, and the exchange has been given it. */
  buffered(failure?: unknown): void {
    this.#become({ name: 'over' });
    this.exchange.end({ outcome: 'complete', failure });
  }

  cancelled(): void {
    this.#branches--;
    if (!this.#branches) this.#stopped({ outcome: 'aborted' });
  }

  failed(error: unknown): void {
    const outcome = failureOutcome(error, this.signal);
    // A time-out is no failure if the page never asked for the body.
    if (outcome === 'timeout' && !this.#isBeingRead()) this.#endUnread();
    else if (outcome === 'failed') this.#endCut({ outcome, failure: error });
    else this.#stopped({ outcome, failure: error });
  }

  poll(urgency: Urgency): number | undefined {
    const state = this.#state;
    const isOverdue =
      now() - this.#respondedAt > MAX_COPY_MS && (state.name === 'copying' || this.#isHttpError());
    if (this.signal?.aborted && state.name !== 'buffering') this.failed(this.signal.reason);
    else if (urgency === 'final' || isOverdue) this.#endAsItStands();
    else if (state.name === 'streaming') return this.#pollStream(state.lastReadAt);
    else if (state.name === 'untouched' || state.name === 'exposed')
      return this.#pollUnread(state.response, urgency);
    else if (state.name === 'copying') return 0;
    else if (this.#isHttpError()) return POLL_MS;
  }

  soFar(): ReturnType<Receiver['soFar']> {
    return { body: this.#partialBody('interrupted') };
  }

  #become(state: State): void {
    // The page's own cancel closes the connection only if ours is cancelled too. Nobody waits for that.
    if (this.#state.name === 'copying') this.#state.reader.cancel().catch(ignore);
    this.#state = state;
  }

  #isHttpError(): boolean {
    return this.exchange.http.status >= 400;
  }

  #isBeingRead(): boolean {
    return this.#state.name === 'streaming' || this.#state.name === 'buffering';
  }

  #take(sample: Sample, { done, value }: ReadableStreamReadResult<ArrayBufferView>): void {
    if (value) sample.add(value);
    if (done || sample.size >= (this.#sample?.size ?? 0)) this.#sample = sample;
    if (done) this.#endWhole();
  }

  #pollStream(lastReadAt: number): number | undefined {
    if (this.#hasReadAllBytes()) this.#endWhole(lastReadAt);
    else if (this.#isHttpError()) return POLL_MS;
    else if (this.exchange.timingEntry) {
      // The browser has all of the body, and the page may have stopped reading it for good.
      if (now() - lastReadAt < SLOW_POLL_MS) return SLOW_POLL_MS;
      this.#endCut({ outcome: 'complete', isLate: true });
    }
  }

  #pollUnread(response: Response, urgency: Urgency): number {
    const age = now() - this.#respondedAt;
    const isDue = urgency === 'flush' || this.#isHttpError() || age > COPY_AFTER_MS;
    if (isDue && this.#state.name === 'untouched' && !response.bodyUsed && this.#mayCopy()) {
      void this.#copy(response);
      return 0;
    }
    // The page may be about to read, or the browser to say that it has the whole body.
    if (urgency === 'flush' && age < COPY_AFTER_MS) return 0;
    if (urgency === 'flush' || age > UNREAD_MS) this.#endUnread();
    return POLL_MS;
  }

  /** In Chromium a clone ends backpressure for good, so only a body that is known or sure to be modest is copied. */
  #mayCopy(): boolean {
    const { keepsBodies, maxBodyBytes } = this.#policy;
    const isHttpError = this.#isHttpError();
    if (!keepsBodies(this.exchange.http.url, isHttpError)) return false;
    if (this.exchange.timingEntry) return true;
    const http = this.exchange.details();
    const length = headerValue(http.responseHeaders, 'content-length');
    if (length) return parseInt(length) <= (isHttpError ? MAX_COPY_BYTES : maxBodyBytes);
    const type = responseType(http);
    return !isMessageStream(type) && (isHttpError || /[/+]json\s*(;|$)/.test(type));
  }

  async #copy(response: Response): Promise<void> {
    const sample = new Sample(this.#policy.maxBodyBytes);
    const isStillOurs = () => this.#state.name === 'copying' && this.exchange.isOpen;
    try {
      const reader = this.#clone(response).body?.getReader();
      if (!reader) return this.#endWhole(this.#respondedAt);
      this.#become({ name: 'copying', reader });
      while (isStillOurs() && sample.size < MAX_COPY_BYTES) {
        const result = await reader.read();
        if (isStillOurs()) this.#take(sample, result);
      }
      if (isStillOurs()) this.#endAsItStands();
    } catch (error) {
      this.failed(error);
    }
  }

  /** Goes by the headers or the timing entry, for a page that stops before the read that would say `done`. */
  #hasReadAllBytes(): boolean {
    const size = this.#sample?.size;
    return (
      !!size &&
      (size === declaredSize(this.exchange.details()) || size === this.exchange.timingEntry?.decodedBodySize)
    );
  }

  /** The page has cancelled or aborted. */
  #stopped(ending: Ending): void {
    if (this.#hasReadAllBytes()) this.#endWhole();
    else this.#endCut(ending);
  }

  #endAsItStands(): void {
    if (this.#hasReadAllBytes()) this.#endWhole();
    else if (this.#state.name === 'untouched' || this.#state.name === 'exposed') this.#endUnread();
    else this.#endCut({ outcome: 'complete' });
  }

  #endWhole(at?: number): void {
    this.#end({ outcome: 'complete', at }, this.#sample?.size ? this.#snapshot(this.#sample) : undefined);
  }

  #endCut(ending: Ending): void {
    this.#end(ending, this.#partialBody('interrupted'));
  }

  #endUnread(): void {
    const state = this.#state;
    const wasHandedOn =
      (state.name === 'exposed' && state.stream.locked) || ('response' in state && state.response.bodyUsed);
    this.#end(
      { outcome: 'complete', at: this.#respondedAt },
      this.#partialBody(wasHandedOn ? 'stream' : 'unread'),
    );
  }

  #end(ending: Ending, body: BodySnapshot | undefined): void {
    if (!this.exchange.isOpen) return;
    // Our own wait for the page to read is no part of the request.
    const copyEnding = this.#state.name === 'copying' && { at: this.#respondedAt, isLate: true };
    this.#become({ name: 'over' });
    this.exchange.responseBody = body;
    this.exchange.end({ ...ending, ...copyEnding });
  }

  #snapshot(sample: Sample, size?: number, truncated?: boolean): BodySnapshot {
    return { kind: 'bytes', sample, size, truncated, isStream: this.#state.name !== 'copying' };
  }

  /** What there is of a body whose end was not seen, or why there is nothing. */
  #partialBody(reason: MissingReason): BodySnapshot {
    const declared = declaredSize(this.exchange.details());
    const sample = this.#sample;
    if (!sample?.size) return missing(reason, declared);
    return this.#snapshot(sample, Math.max(declared ?? 0, sample.size), true);
  }
}

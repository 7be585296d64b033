import { headerValue } from '../../../core/http/http-message.js';
import { summary } from '../../../core/log/error-details.js';
import type { Body, HttpDetails, Outcome } from '../../../core/log/event.js';
import { serialize } from '../../../core/log/serialize.js';
import { now } from '../../platform/clock.js';
import type { Urgency } from '../../capture/queue.js';
import { describeBody, impliedType, isKnown, missing } from './body-snapshot.js';

const MAX_FAILURE_LENGTH = 2000;

/** What is receiving an open request's answer. */
export interface Receiver {
  /** Called in each round, and may end the request. Returns whether the end is so near that it is worth waiting for. */
  poll(urgency: Urgency): boolean;
  /** What has arrived of the answer. */
  soFar(): Partial<HttpDetails>;
}

export interface Ending {
  outcome: Outcome;
  /** What was thrown, or a sentence. */
  failure?: unknown;
  /** On the monotonic clock. Default: now. */
  at?: number;
  /** We saw the end only some time after it, so the browser's own time is the better one. */
  isLate?: boolean;
}

export type ExchangeState =
  { name: 'open'; receiver?: Receiver } | { name: 'ended'; at: number; isLate: boolean };

/** What the browser's timing entry says. */
export interface Download {
  endedAt: number;
  /** Of the body; 0 where the browser hides it. */
  bytes: number;
}

export interface ExchangeStart {
  id: string;
  http: HttpDetails;
  startedAt: number;
  maxBodyBytes: number;
  callSite?: Error;
  onEnd(exchange: Exchange): void;
}

/** A request from its start until its event is logged. A class, as closures would be made anew for each request. */
export class Exchange {
  readonly id: string;
  readonly timestamp = Date.now();
  /** On the monotonic clock. */
  readonly startedAt: number;
  readonly maxBodyBytes: number;
  /** Where the page made the call. */
  readonly callSite?: Error;
  /** The record in the making. Read it through `details`. */
  readonly http: HttpDetails;
  state: ExchangeState = { name: 'open' };
  download?: Download;
  /** How many bodies are still being read for the record. */
  unreadBodies = 0;
  #deferred: (() => void)[] = [];
  #onEnd: ExchangeStart['onEnd'];

  constructor({ id, http, startedAt, maxBodyBytes, callSite, onEnd }: ExchangeStart) {
    this.id = id;
    this.http = http;
    this.startedAt = startedAt;
    this.maxBodyBytes = maxBodyBytes;
    this.callSite = callSite;
    this.#onEnd = onEnd;
  }

  get isOpen(): boolean {
    return this.state.name === 'open';
  }

  /** Puts off work on `http` until the next round, where it runs several times faster than amid the page's code. */
  defer(work: () => void): void {
    this.#deferred.push(work);
  }

  /** The record, with the deferred work done. */
  details(): HttpDetails {
    while (this.#deferred.length) this.#deferred.shift()?.();
    return this.http;
  }

  receiveWith(receiver: Receiver): void {
    if (this.isOpen) this.state = { name: 'open', receiver };
  }

  /** Only the first end counts. */
  end({ outcome, failure, at = now(), isLate = false }: Ending): void {
    if (!this.isOpen) return;
    this.state = { name: 'ended', at, isLate };
    this.http.outcome = outcome;
    if (failure) this.http.failure = summary(serialize(failure, true, MAX_FAILURE_LENGTH));
    this.#onEnd(this);
  }

  setBody(side: 'requestBody' | 'responseBody', body: Body | Promise<Body | undefined>): void {
    if (isKnown(body)) {
      this.http[side] = body;
      return;
    }
    const meanwhile = missing('interrupted');
    this.http[side] = meanwhile;
    this.waitFor(
      body.then((known) => {
        // Unless a rule has put another body there in the meantime.
        if (this.http[side] === meanwhile) this.http[side] = known;
      }),
    );
  }

  /** Holds the event back until a body has been read for it, or could not be. */
  waitFor(reading: Promise<void>): void {
    const finish = () => {
      this.unreadBodies--;
    };
    this.unreadBodies++;
    reading.then(finish, finish);
  }

  /** Keeps what the page gave the browser to send. */
  keepPayload(value: unknown): void {
    if (value == null) return;
    const { requestHeaders } = this.http;
    const given = headerValue(requestHeaders, 'content-type');
    const type = given ?? impliedType(value);
    if (type && !given) requestHeaders.push(['content-type', type]);
    this.setBody('requestBody', describeBody(value, type, this.maxBodyBytes));
  }
}

import { headerValue } from '../../../core/http/http-message.js';
import type { HttpDetails, Json, Outcome } from '../../../core/log/event.js';
import { serialize } from '../../../core/log/serialize.js';
import { classOf } from '../../platform/class-of.js';
import { now } from '../../platform/clock.js';
import { isBlob, isKnown, missing, snapshotBody, type BodySnapshot } from './body-snapshot.js';

const MAX_FAILURE_LENGTH = 2000;

/** With `flush` someone is waiting for the record, and with `final` there will be no other chance. */
export type Urgency = 'routine' | 'flush' | 'final';

/** What is receiving the response of an open request. */
export interface Receiver {
  /**
   * Checks on the response, and may end the request. Returns the milliseconds after which to check again: 0 if the
   * end is near enough to wait for, and nothing if only an event can change anything.
   */
  poll(urgency: Urgency): number | undefined;
  /** What has arrived of the response. */
  soFar(): { head?: Partial<HttpDetails>; body?: BodySnapshot | Promise<BodySnapshot> };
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

/** What all the exchanges of a recorder share. */
export interface ExchangeOwner {
  maxBodyBytes: number;
  /** The exchanges that are not logged yet, in the order that they started. */
  tracked: Set<Exchange>;
  onEnd(exchange: Exchange): void;
  pollSoon(): void;
}

/** The content type that the browser sends with this body when the caller names none. */
function impliedType(value: unknown): string {
  if (typeof value === 'string') return 'text/plain;charset=UTF-8';
  if (classOf(value) === 'URLSearchParams') return 'application/x-www-form-urlencoded;charset=UTF-8';
  return isBlob(value) ? value.type : '';
}

/** A request and its response, from the start until the event is logged. */
export class Exchange {
  receiver?: Receiver;
  /** Absent while the request is open. */
  ending?: { at: number; isLate?: boolean; failure?: Json };
  requestBody?: BodySnapshot;
  responseBody?: BodySnapshot;
  /** The browser adds it once it has the whole response. */
  timingEntry?: PerformanceResourceTiming;
  /** How many bodies are still being read for the record. */
  unreadBodies = 0;
  #deferred: (() => void)[] = [];

  constructor(
    readonly owner: ExchangeOwner,
    /** The details so far, without the bodies. Read them through `details`. */
    readonly http: HttpDetails,
    /** On the monotonic clock. */
    readonly startedAt: number,
    /** Where the page made the call. */
    readonly callSite?: Error,
  ) {}

  get isOpen(): boolean {
    return !this.ending;
  }

  /** Puts off work until the request is logged, where it runs several times faster than amid the page's code. */
  defer(work: () => void): void {
    this.#deferred.push(work);
  }

  /** Does the deferred work, and returns the details. */
  details(): HttpDetails {
    while (this.#deferred.length) this.#deferred.shift()?.();
    return this.http;
  }

  /** Only the first end counts. */
  end({ outcome, failure, at = now(), isLate }: Ending): void {
    if (this.ending) return;
    this.ending = { at, isLate, failure: failure ? serialize(failure, true, MAX_FAILURE_LENGTH) : undefined };
    this.receiver = undefined;
    this.http.outcome = outcome;
    this.owner.onEnd(this);
  }

  /** Ends it without an event. */
  discard(): void {
    this.owner.tracked.delete(this);
    this.end({ outcome: 'aborted' });
  }

  /** A body that is still being read holds the event back. */
  setBody(
    side: 'requestBody' | 'responseBody',
    body: BodySnapshot | Promise<BodySnapshot | undefined>,
  ): void {
    if (isKnown(body)) {
      this[side] = body;
      return;
    }
    const finish = () => {
      this.unreadBodies--;
    };
    this[side] = missing('interrupted');
    this.unreadBodies++;
    body.then((known) => (this[side] = known)).then(finish, finish);
  }

  /** Keeps what the page gave the browser to send. */
  keepPayload(value: unknown): void {
    if (value == null) return;
    const { requestHeaders } = this.http;
    const type = impliedType(value);
    if (type && !headerValue(requestHeaders, 'content-type')) requestHeaders.push(['content-type', type]);
    this.setBody('requestBody', snapshotBody(value, this.owner.maxBodyBytes));
  }
}

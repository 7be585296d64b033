import type { HttpDetails, Outcome } from '../../../../core/log/event.js';
import { now } from '../../../platform/clock.js';
import { isKnown } from '../body-snapshot.js';
import type { Exchange, Receiver } from '../exchange.js';
import { DONE, readBody, readHead, UNSENT } from './xhr-response.js';

/** A time-out may fire this much early by our clock, and so may a library's own timer for it. */
const TIMER_SLACK_MS = 5;
/** axios starts its timer after `open`, and reads a cookie before `send`. A longer wait is not of that kind. */
const MAX_TIMER_LEAD_MS = 250;

/** One use of an XHR, from `send` until its answer has been taken from it. */
export class XhrReceiver implements Receiver {
  readonly exchange: Exchange;
  #xhr: XMLHttpRequest;
  #prototype: XMLHttpRequest;
  /** How long before `send` a library may have started a timer of its own. */
  #timerLead: number;

  constructor(exchange: Exchange, xhr: XMLHttpRequest, prototype: XMLHttpRequest, openedAt: number) {
    this.exchange = exchange;
    this.#xhr = xhr;
    this.#prototype = prototype;
    this.#timerLead = Math.min(exchange.startedAt - openedAt, MAX_TIMER_LEAD_MS);
  }

  /** It is over, or the page is about to make it so. `noResponse` is what it means if no answer came. */
  finish(noResponse: Outcome): void {
    const { exchange } = this;
    if (!exchange.isOpen) return;
    const { status, readyState, timeout } = this.#xhr;
    if (status) exchange.defer(() => this.#takeResponse());
    if (status && readyState === DONE) return exchange.end({ outcome: 'complete', isLate: true });
    // Some libraries set `timeout`, and abort by a timer of their own just before the browser would.
    const deadline = exchange.startedAt + timeout;
    if (timeout && now() >= deadline - Math.min(TIMER_SLACK_MS + this.#timerLead, timeout / 2))
      exchange.end({ outcome: 'timeout', at: deadline });
    else exchange.end({ outcome: readyState === DONE ? noResponse : 'aborted' });
  }

  /** The page is about to reuse the XHR or to discard its answer, or has an object that it may change. */
  finishNow(): void {
    this.finish('failed');
    this.exchange.details();
  }

  poll(): boolean {
    const { readyState, status } = this.#xhr;
    // Firefox resets an XHR that the browser has stopped, and fires no event.
    if (readyState === UNSENT) this.finish('aborted');
    // The page's own `readystatechange` handler may ask for the record ahead of our event.
    if (readyState === DONE && status) this.finish('failed');
    return readyState === DONE;
  }

  soFar(): Partial<HttpDetails> {
    const { http, maxBodyBytes } = this.exchange;
    if (!this.#xhr.status) return {};
    const head = readHead(this.#xhr, this.#prototype, http.url);
    const body = readBody(this.#xhr, { ...http, ...head }, maxBodyBytes);
    return body && isKnown(body) && body.kind !== 'missing' ? { ...head, responseBody: body } : head;
  }

  #takeResponse(): void {
    const { http, maxBodyBytes } = this.exchange;
    Object.assign(http, readHead(this.#xhr, this.#prototype, http.url));
    const body = readBody(this.#xhr, http, maxBodyBytes);
    if (body) this.exchange.setBody('responseBody', body);
  }
}

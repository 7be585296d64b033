import type { Outcome } from '../../../../core/log/event.js';
import { now } from '../../../platform/clock.js';
import { missing } from '../body-snapshot.js';
import type { Exchange, Receiver } from '../exchange.js';
import { DONE, readBody, readHead, UNSENT } from './xhr-response.js';

/** A time-out may fire this much early by our clock, and so may a library's own timer for it. */
const TIMER_SLACK_MS = 5;
/** axios starts its timer after `open`, and reads a cookie before `send`. A longer wait is not of that kind. */
const MAX_TIMER_LEAD_MS = 250;
/** The browser parses a response when it is first asked for, so a larger one that the page ignores is left alone. */
const MAX_PARSED_BYTES = 8 * 1024 * 1024;

/** One use of an XHR, from `send` until its response has been copied. */
export class XhrReceiver implements Receiver {
  readonly exchange: Exchange;
  #xhr: XMLHttpRequest;
  #prototype: XMLHttpRequest;
  /** How long before `send` a library may have started a timer of its own. */
  #timerLead: number;
  /** As the last progress event gave it. */
  #loadedBytes = 0;
  /** The object that the page is being given. Chromium would parse JSON again if we asked for our own. */
  #parsed?: object;

  constructor(exchange: Exchange, xhr: XMLHttpRequest, prototype: XMLHttpRequest, openedAt: number) {
    this.exchange = exchange;
    this.#xhr = xhr;
    this.#prototype = prototype;
    this.#timerLead = Math.min(exchange.startedAt - openedAt, MAX_TIMER_LEAD_MS);
  }

  /** It is over, or the page is about to make it so. `noResponse` is the outcome if no response came. */
  finish(noResponse: Outcome, loadedBytes = 0): void {
    const { exchange } = this;
    this.#loadedBytes ||= loadedBytes;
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

  /** The page is about to reuse the XHR or to discard its response, or has a parsed response that it may change. */
  finishNow(parsed?: object): void {
    this.#parsed = parsed;
    this.finish('failed');
    this.exchange.details();
    this.#parsed = undefined;
  }

  poll(): number | undefined {
    const { readyState, status } = this.#xhr;
    // Firefox resets an XHR that the browser has stopped, and fires no event.
    if (readyState === UNSENT) this.finish('aborted');
    // The page's own `readystatechange` handler may ask for the record ahead of our event.
    if (readyState === DONE && status) this.finish('failed');
    return readyState === DONE ? 0 : undefined;
  }

  soFar(): ReturnType<Receiver['soFar']> {
    const xhr = this.#xhr;
    if (!xhr.status) return {};
    const { http, owner } = this.exchange;
    const head = readHead(xhr, this.#prototype, http.url);
    const isTooLargeToParse =
      !this.#parsed &&
      this.#loadedBytes > MAX_PARSED_BYTES &&
      /json|arraybuffer|document/.test(xhr.responseType);
    const body = isTooLargeToParse
      ? missing('unread', this.#loadedBytes)
      : readBody(xhr, { ...http, ...head }, owner.maxBodyBytes, this.#loadedBytes, this.#parsed);
    return { head, body };
  }

  #takeResponse(): void {
    const { head, body } = this.soFar();
    Object.assign(this.exchange.http, head);
    if (body) this.exchange.setBody('responseBody', body);
  }
}

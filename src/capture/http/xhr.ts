import { takesBody } from '../../formats/http/http-message.js';
import type { Header, Outcome } from '../../log/event.js';
import { absoluteUrl } from '../../page/addresses.js';
import { now } from '../../page/clock.js';
import { unzoned } from '../../page/unzoned.js';
import { convertArguments } from '../arguments.js';
import type { Capture } from '../capture.js';
import { detailsOf, failureOutcome, keepPayload, type Exchange } from './exchange.js';
import { methodName } from './fetch-call.js';
import { patch, watchCalls } from '../patch.js';
import type { Requests } from './requests.js';
import { DONE, readResponse } from './xhr-response.js';

/** What an XHR was told since its last `open`. */
interface Opened {
  opened: unknown[];
  headers: Header[];
  exchange?: Exchange;
  /** It is over, and its answer may still have to be taken from the XHR. */
  answered?: Exchange;
}

const UNSENT = 0;
const OPENED = 1;
/** A time-out may fire this much early by our clock. */
const TIMER_SLACK_MS = 2;
/**
 * A call of our listener would be the costliest step of recording a request. So where the browser's timing entry will
 * tell when one ended, we listen only for a failure, and find any other end in the next round.
 */
const TIMED_URL = /^http[^#@]+$/;

/** Patches the prototype's methods only, and never touches `upload`, where a listener would cause a preflight. */
export function captureXhr({ page }: Capture, requests: Requests): void {
  const prototype = globalThis.XMLHttpRequest?.prototype;
  const states = new WeakMap<XMLHttpRequest, Opened | undefined>();
  const { policy } = requests;
  // With one function for all, a reused XHR gets no second listener.
  const addEventListener = unzoned(EventTarget.prototype, 'addEventListener');
  let unrecorded = false;

  /** `unanswered` is what no answer means, short of a time-out. The page may reuse the XHR before an event tells. */
  function finish(xhr: XMLHttpRequest, unanswered: Outcome = 'failed'): void {
    const state = states.get(xhr);
    const exchange = state?.exchange;
    if (!exchange) return;
    state.exchange = undefined;
    page.guard(() => {
      const { status, readyState, timeout } = xhr;
      if (status)
        (state.answered = exchange).deferred.push(() => page.guard(() => readResponse(xhr, exchange)));
      else exchange.seenLate = false;
      const deadline = exchange.started + timeout;
      const timedOut = timeout && !status && now() >= deadline - TIMER_SLACK_MS;
      if (timedOut) exchange.ended = deadline;
      const outcome = readyState < DONE ? 'aborted' : status ? 'complete' : timedOut ? 'timeout' : unanswered;
      requests.conclude(exchange, outcome);
    });
  }

  /** The page is about to reuse the XHR, discard its answer, or get an object that it may change or transfer. */
  function takeAnswer(xhr: XMLHttpRequest): void {
    finish(xhr);
    const state = states.get(xhr);
    const answered = state?.answered;
    if (!answered) return;
    state.answered = undefined;
    detailsOf(answered);
  }

  function onEnd({ target, type }: Event): void {
    const xhr = target as XMLHttpRequest;
    // After an `open` from the page's own handler, the event belongs to the request before.
    page.guard(() => xhr.readyState === DONE && finish(xhr, type === 'error' ? 'failed' : 'aborted'));
  }

  patch<XMLHttpRequest>(page, prototype, 'open', (call, xhr, args) => {
    if (unrecorded) return call();
    convertArguments(args, 2);
    const previous = states.get(xhr);
    if (previous && xhr.readyState === DONE) takeAnswer(xhr);
    // Set first, as `open` fires an event whose handler may already send.
    states.set(Object(xhr), { opened: args, headers: [] });
    try {
      call();
    } catch (error) {
      states.set(Object(xhr), previous);
      throw error;
    }
    if (previous?.exchange) requests.conclude(previous.exchange, 'aborted');
  });

  patch<XMLHttpRequest>(page, prototype, 'setRequestHeader', (call, xhr, args) => {
    convertArguments(args, 2);
    call();
    if (!unrecorded) states.get(xhr)?.headers.push([String(args[0]).toLowerCase(), String(args[1])]);
  });

  patch<XMLHttpRequest>(page, prototype, 'send', (call, xhr, args) => {
    const state = states.get(xhr);
    if (unrecorded || !state || state.exchange || xhr.readyState !== OPENED) return call();
    convertArguments(args);
    const { opened, headers } = state;
    const method = methodName(opened[0]);
    const url = absoluteUrl(String(opened[1]));
    const async = opened.length < 3 || !!opened[2];
    const { fetching, interceptor } = requests;
    const isPolyfill = fetching?.http.url === url;
    const exchange = (state.exchange = page.guard(() => {
      // The XHR sees more of a polyfilled fetch than the fetch does.
      if (isPolyfill) requests.forget(fetching);
      const started = requests.track(isPolyfill ? 'fetch' : 'xhr', method, url, headers);
      if (!started) return;
      started.seenLate = !interceptor && TIMED_URL.test(url);
      addEventListener.call(xhr, 'error', onEnd, true);
      if (!started.seenLate) addEventListener.call(xhr, 'loadend', onEnd, true);
      policy.headersFor?.(url, headers).forEach((header) => xhr.setRequestHeader(...header));
      const { responseType, timeout, withCredentials } = xhr;
      started.http.settings = { async, responseType, timeout, withCredentials };
      if (takesBody(method)) keepPayload(started, args[0]);
      let looks = 0;
      started.lookIn = () => {
        const { readyState } = xhr;
        // Firefox resets an XHR that the browser has stopped.
        if (readyState !== DONE && readyState !== UNSENT) return;
        // With no answer it waits a round, as the page's own handler may have called us ahead of the `error` event.
        return (!xhr.status && !looks++) || finish(xhr, 'aborted');
      };
      return started;
    }));
    try {
      if (exchange && interceptor && !isPolyfill)
        interceptor.xhr(exchange.http, xhr, args[0] as never, runUnrecorded);
      else call();
    } catch (error) {
      if (exchange) requests.conclude(exchange, failureOutcome(error), error);
      finish(xhr);
      throw error;
    }
    if (!async && state.exchange === exchange) finish(xhr);
  });

  patch<XMLHttpRequest>(page, prototype, 'abort', (call, xhr) => {
    if (!unrecorded) takeAnswer(xhr);
    return call();
  });
  watchCalls<XMLHttpRequest, unknown>(
    page,
    prototype,
    'response',
    (xhr, _, value) => value && typeof value === 'object' && !unrecorded && takeAnswer(xhr),
    'getter',
  );

  function runUnrecorded(action: () => void): void {
    const before = unrecorded;
    unrecorded = true;
    try {
      action();
    } finally {
      unrecorded = before;
    }
  }
}

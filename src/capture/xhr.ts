import type { Header, Outcome } from '../log/event.js';
import { absoluteUrl } from '../page/addresses.js';
import { convertArguments } from './arguments.js';
import { missing, reserialized } from './bodies.js';
import type { Capture } from './capture.js';
import { methodName } from './fetch-call.js';
import { patch, watchCalls } from './patch.js';
import { declaredSize, headerValue } from './request-event.js';
import type { Exchange, Requests } from './requests.js';
import { failureOutcome } from './response-body.js';

/** What an XHR was told since its last `open`. */
interface Opened {
  opened: unknown[];
  headers: Header[];
  /** It has our listeners, which it keeps when it is reused. */
  heard?: boolean;
  exchange?: Exchange;
}

const DONE = 4;
const OUTCOMES: Record<string, Outcome> = {
  load: 'complete',
  error: 'failed',
  timeout: 'timeout',
  abort: 'aborted',
};

/** Patches the prototype's methods only, and never touches `upload`, where a listener would cause a preflight. */
export function captureXhr({ page }: Capture, requests: Requests): void {
  const prototype = globalThis.XMLHttpRequest?.prototype;
  const states = new WeakMap<XMLHttpRequest, Opened | undefined>();
  const { policy } = requests;
  let unrecorded = false;

  function readResponse(xhr: XMLHttpRequest, exchange: Exchange): void {
    const { http } = exchange;
    const { responseType, responseURL } = xhr;
    http.status = xhr.status;
    http.statusText = xhr.statusText;
    // A rule answers through the instance; a subclass's own method is the page's code.
    const { getAllResponseHeaders } = Object.hasOwn(xhr, 'getAllResponseHeaders') ? xhr : prototype;
    http.responseHeaders = Array.from(
      getAllResponseHeaders.call(xhr).matchAll(/(.+?): ?(.*)/g),
      ([, name, value]) => [name!.toLowerCase(), value!],
    );
    if (responseURL && responseURL !== http.url.split('#')[0]) http.redirectedTo = responseURL;
    const size = declaredSize(http);
    if (size === 0 || http.method === 'HEAD' || /204|205|304/.test(`${http.status}`)) return;
    const value = xhr.response as unknown;
    if (value === null)
      http.responseBody = missing(xhr.readyState < DONE ? 'interrupted' : 'unreadable', size);
    else if (responseType === 'json')
      http.responseBody = reserialized(JSON.stringify(value), policy.maxBodyBytes);
    else requests.setBody(exchange, 'responseBody', value);
    const body = http.responseBody as { size?: number; truncated?: boolean };
    // Decoded text no longer shows how many bytes it was in a charset of its own.
    if (size && /charset="?(?!"?utf-8)/i.test(headerValue(http.responseHeaders, 'content-type')))
      body.size = size;
    if (xhr.readyState < DONE && value) body.truncated = true;
  }

  /** Without an outcome, works it out: the page is about to reuse the XHR before its last event. */
  function finish(xhr: XMLHttpRequest, outcome?: Outcome, failure?: unknown): void {
    const state = states.get(xhr);
    const exchange = state?.exchange;
    if (!exchange) return;
    state.exchange = undefined;
    page.guard(() => xhr.status && readResponse(xhr, exchange));
    const timedOut = xhr.timeout && performance.now() - exchange.started >= xhr.timeout - 1;
    outcome ??= xhr.readyState < DONE ? 'aborted' : xhr.status ? 'complete' : timedOut ? 'timeout' : 'failed';
    page.guard(() => requests.finish(exchange, outcome, failure));
  }

  // Also after an `open` from the page's own handler, when the event belongs to the request before.
  const onEnd = ({ target, type }: Event) =>
    (target as XMLHttpRequest).readyState === DONE && finish(target as XMLHttpRequest, OUTCOMES[type]);

  patch<XMLHttpRequest>(page, prototype, 'open', (call, xhr, args) => {
    if (unrecorded) return call();
    convertArguments(args, 2);
    const previous = states.get(xhr);
    if (previous && xhr.readyState === DONE) finish(xhr);
    // Set first, as `open` fires an event whose handler may already send.
    states.set(Object(xhr), { opened: args, headers: [], heard: previous?.heard });
    try {
      call();
    } catch (error) {
      states.set(Object(xhr), previous);
      throw error;
    }
    if (previous?.exchange) requests.finish(previous.exchange, 'aborted');
  });

  patch<XMLHttpRequest>(page, prototype, 'setRequestHeader', (call, xhr, args) => {
    convertArguments(args, 2);
    call();
    if (!unrecorded) states.get(xhr)?.headers.push([String(args[0]).toLowerCase(), String(args[1])]);
  });

  patch<XMLHttpRequest>(page, prototype, 'send', (call, xhr, args) => {
    const state = states.get(xhr);
    if (unrecorded || !state || state.exchange || xhr.readyState !== 1) return call();
    convertArguments(args);
    const { opened, headers } = state;
    const [method, url] = [methodName(opened[0]), absoluteUrl(String(opened[1]))];
    const async = opened.length < 3 || !!opened[2];
    const { fetching, interceptor } = requests;
    const isPolyfill = fetching?.http.url === url;
    const exchange = (state.exchange = page.guard(() => {
      // The XHR sees more of a polyfilled fetch than the fetch does.
      if (isPolyfill) requests.finish(fetching);
      const started = requests.start(isPolyfill ? 'fetch' : 'xhr', method, url, headers);
      if (!started) return;
      if (!state.heard) for (const type in OUTCOMES) page.listen(type, onEnd, xhr);
      state.heard = true;
      for (const header of policy.headersFor(url, headers)) xhr.setRequestHeader(...header);
      const { responseType, timeout, withCredentials } = xhr;
      started.http.settings = { async, responseType, timeout, withCredentials };
      if (!/^(GET|HEAD)$/.test(method)) requests.setBody(started, 'requestBody', args[0]);
      started.check = () => xhr.readyState === DONE && finish(xhr);
      return started;
    }));
    try {
      if (exchange && interceptor && !isPolyfill)
        interceptor.xhr(exchange.http, xhr, args[0] as never, runUnrecorded);
      else call();
    } catch (error) {
      finish(xhr, failureOutcome(error), error);
      throw error;
    }
    if (!async && state.exchange === exchange) finish(xhr);
  });

  // Both would hide the answer from our listener: `abort` discards it, and the page may change or transfer `response`.
  patch<XMLHttpRequest>(page, prototype, 'abort', (call, xhr) => {
    if (!unrecorded) finish(xhr);
    return call();
  });
  watchCalls<XMLHttpRequest, unknown>(
    page,
    prototype,
    'response',
    (xhr, _, value) => value && typeof value === 'object' && !unrecorded && finish(xhr),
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

import { summary } from '../../log/error-details.js';
import type { EventDraft, Header, HttpDetails, LogEvent, Outcome } from '../../log/event.js';
import { PENDING } from '../../log/order.js';
import { INFO } from '../../log/priorities.js';
import { serialize } from '../../log/serialize.js';
import { now, pause } from '../../page/clock.js';
import type { Interceptor } from '../../page/overlay-host.js';
import type { Capture } from '../capture.js';
import { detailsOf, isOpen, waitFor, type Exchange } from './exchange.js';
import { FINAL, HURRY, type Urgency } from '../queue.js';
import { isServerLog, requestEvent } from './request-event.js';
import type { RequestPolicy } from './request-policy.js';
import { watchTimings } from './timing.js';

/** Every request from its start until it is logged. */
export interface Requests {
  policy: RequestPolicy;
  interceptor?: Interceptor;
  onChange?(): void;
  /** The fetch whose call is running: an XHR sent from inside it is a polyfill at work. */
  fetching?: Exchange;
  /** Nothing, for a request that is not to be recorded. */
  track(
    api: HttpDetails['api'],
    method: string,
    url: string,
    requestHeaders?: Header[],
    started?: number,
  ): Exchange | undefined;
  conclude(exchange: Exchange, outcome: Outcome, failure?: unknown): void;
  forget(exchange: Exchange): void;
  pending(): LogEvent[];
  /** Resolves once the requests that wait only for us are logged. */
  settle(): Promise<void>;
}

/** The longest that `settle` waits for a copy of a body, and an event for a Blob or the server log decoder. */
const MAX_SETTLE_MS = 1000;
const MAX_WAIT_MS = 5000;
const SETTLE_POLL_MS = 5;
/** Beyond this many, the oldest is logged as it stands. */
const MAX_UNLOGGED = 2000;
const MAX_FAILURE_LENGTH = 2000;
const NAVIGATION_START_MS = 1000;

export function trackRequests({ page, logger, queue }: Capture, policy: RequestPolicy): Requests {
  const unlogged = new Set<Exchange>();
  const timings = watchTimings(page, unlogged);
  let decodeServerLogs: ((headers: Header[]) => EventDraft[]) | undefined;

  // A page's requests fail when it is left: in Chromium after `pagehide`, elsewhere as the navigation starts.
  let navigatingUntil = 0;
  if (!navigator.userAgent.includes('Chrome/')) {
    page.listen('beforeunload', () => (navigatingUntil = now() + NAVIGATION_START_MS));
  }

  // A failure counts as one once, when it is logged.
  const snapshot = (exchange: Exchange): EventDraft => ({
    ...requestEvent(exchange, policy),
    priority: INFO,
    id: exchange.id + PENDING,
  });

  /** Logs a request if it is ready, and returns whether it is still to be. */
  function advance(exchange: Exchange, urgency: Urgency): boolean {
    if (!unlogged.has(exchange)) return false;
    if (!exchange.downloaded) timings.match();
    if (isOpen(exchange)) exchange.awaited = page.guard(() => exchange.lookIn?.(urgency));
    if (isOpen(exchange)) {
      if (urgency === FINAL) logger.record(snapshot(exchange));
      return true;
    }
    page.guard(() => detailsOf(exchange));
    const { responseHeaders } = exchange.http;
    const hasLines = policy.decodesServerLogs && responseHeaders.some(isServerLog);
    if (hasLines && !decodeServerLogs && !exchange.askedForDecoder) {
      exchange.askedForDecoder = true;
      const loading = import('../../formats/server-logs/server-logs.js');
      waitFor(
        exchange,
        loading.then((module) => ({ decodeServerLogs } = module), page.fault),
      );
    }
    if (exchange.waits && urgency < FINAL && !page.leaving && now() - exchange.ended! < MAX_WAIT_MS)
      return true;

    const { id: parentId, timestamp } = exchange;
    unlogged.delete(exchange);
    logger.record(requestEvent(exchange, policy));
    if (hasLines && decodeServerLogs) {
      for (const line of decodeServerLogs(responseHeaders)) logger.record({ ...line, parentId, timestamp });
    }
    return false;
  }

  const requests: Requests = {
    policy,
    track(api, method, url, requestHeaders = [], started = now()) {
      // What a writer or a processor sends is not the page's traffic.
      if (logger.nesting || policy.ignores(url, method)) return;
      const exchange: Exchange = {
        id: logger.nextId(),
        timestamp: Date.now(),
        started,
        http: {
          api,
          method,
          url,
          outcome: 'pending',
          status: 0,
          requestHeaders,
          responseHeaders: [],
          duration: 0,
        },
        maxBodyBytes: policy.maxBodyBytes,
        deferred: [],
        waits: 0,
      };
      if (unlogged.add(exchange).size > MAX_UNLOGGED) {
        const [oldest] = unlogged;
        advance(oldest!, FINAL);
        requests.forget(oldest!);
      }
      // The XHR before this one has often just ended, and we do not hear of that.
      if (api === 'xhr') timings.collect();
      queue.add((urgency) => advance(exchange, urgency));
      requests.onChange?.();
      return exchange;
    },
    conclude(exchange, outcome, failure) {
      const { http } = exchange;
      if (!isOpen(exchange)) return;
      const wasLeft = outcome === 'failed' && (page.leaving || now() < navigatingUntil);
      http.outcome = wasLeft ? 'aborted' : outcome;
      exchange.ended ??= now();
      exchange.lookIn = undefined;
      if (!exchange.downloaded) timings.collect();
      if (failure) http.failure = summary(serialize(failure, true, MAX_FAILURE_LENGTH));
      if (page.leaving) queue.drain();
    },
    forget(exchange) {
      unlogged.delete(exchange);
      requests.conclude(exchange, 'aborted');
    },
    pending: () => [...unlogged].flatMap((exchange) => logger.process(snapshot(exchange)) ?? []),
    async settle() {
      const due = [...unlogged];
      const end = now() + MAX_SETTLE_MS;
      const waitsForUs = (exchange: Exchange) =>
        isOpen(exchange) ? exchange.awaited && now() < end : unlogged.has(exchange);
      while ((await queue.round(HURRY), due.some(waitsForUs))) await pause(SETTLE_POLL_MS);
    },
  };
  return requests;
}

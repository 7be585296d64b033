import type { EventDraft, Header, HttpDetails, LogEvent, Outcome } from '../log/event.js';
import { PENDING } from '../log/order.js';
import { INFO } from '../log/priorities.js';
import { serialize } from '../log/serialize.js';
import type { Interceptor } from '../page/overlay-host.js';
import { within } from '../page/page.js';
import type { Capture } from './capture.js';
import { summary } from '../log/error-details.js';
import { detailsOf, rounded, waitFor, type Exchange } from './exchange.js';
import { requestEvent, SERVER_LOG_HEADER } from './request-event.js';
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
  start(
    api: HttpDetails['api'],
    method: string,
    url: string,
    requestHeaders?: Header[],
    started?: number,
  ): Exchange | undefined;
  /** Without an outcome, forgets it. */
  finish(exchange: Exchange, outcome?: Outcome, failure?: unknown): void;
  isOpen(exchange: Exchange): boolean;
  pending(): LogEvent[];
  /** Resolves once the requests that wait only for us are logged. */
  settle(): Promise<unknown>;
  /** Logs every request as it stands. */
  abandon(): void;
}

const CHECK_INTERVAL_MS = 250;
/** The longest that `settle` waits for a copy of a body, and an event for a Blob or the server log decoder. */
const MAX_SETTLE_MS = 1000;
const MAX_WAIT_MS = 5000;
/** Beyond this many in flight, the oldest is logged as it stands. */
const MAX_PENDING = 2000;
const MAX_FAILURE_LENGTH = 2000;
const NAVIGATION_START_MS = 1000;

export function trackRequests({ page, logger, queue }: Capture, policy: RequestPolicy): Requests {
  const open = new Set<Exchange>();
  const unlogged = new Set<Exchange>();
  const matchTimings = watchTimings(page, unlogged);
  let decodeServerLogs: ((headers: Header[]) => EventDraft[]) | undefined;

  // A page's requests fail when it is left: in Chromium after `pagehide`, elsewhere as the navigation starts.
  let navigatingUntil = 0;
  if (!navigator.userAgent.includes('Chrome/')) {
    page.listen('beforeunload', () => (navigatingUntil = performance.now() + NAVIGATION_START_MS));
  }

  function checkAll(hurry?: boolean): unknown[] {
    matchTimings();
    if (open.size) checkSoon();
    return [...open].map((exchange) => page.guard(() => exchange.check?.(hurry)));
  }
  const checkSoon = page.soon(checkAll, CHECK_INTERVAL_MS);

  const elapsed = ({ started }: Exchange) => rounded(performance.now() - started);
  const hasServerLogs = (http: HttpDetails) =>
    policy.decodesServerLogs && http.responseHeaders.some(([name]) => SERVER_LOG_HEADER.test(name));

  function snapshot(exchange: Exchange): EventDraft {
    const draft = requestEvent({ ...detailsOf(exchange), duration: elapsed(exchange) }, policy);
    // A failure counts as one once, when it is logged.
    return { ...draft, priority: INFO, id: exchange.id + PENDING, timestamp: exchange.timestamp };
  }

  function log(exchange: Exchange): void {
    const { id, timestamp } = exchange;
    const http = detailsOf(exchange);
    if (!exchange.downloaded) matchTimings();
    if (!unlogged.delete(exchange)) return;
    logger.record({ ...requestEvent(http, policy), id, timestamp });
    const lines = decodeServerLogs && hasServerLogs(http) ? decodeServerLogs(http.responseHeaders) : [];
    for (const line of lines) logger.record({ ...line, parentId: id, timestamp });
  }

  function logWhenReady(exchange: Exchange): void {
    if (hasServerLogs(detailsOf(exchange)) && !decodeServerLogs) {
      const loading = import('../formats/server-logs.js').then(
        (module) => ({ decodeServerLogs } = module),
        page.fault,
      );
      waitFor(exchange, loading);
    }
    if (!exchange.waits || page.leaving) return log(exchange);
    exchange.waits = within(MAX_WAIT_MS, exchange.waits).then(() => page.guard(() => log(exchange)));
  }

  function abandon(exchange: Exchange): void {
    exchange.cutShort?.();
    if (open.has(exchange)) queue.log(snapshot(exchange));
    else log(exchange);
  }

  const requests: Requests = {
    policy,
    start(api, method, url, requestHeaders = [], started = performance.now()) {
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
      };
      unlogged.add(exchange);
      if (open.add(exchange).size > MAX_PENDING) {
        const [oldest] = open;
        abandon(oldest!);
        requests.finish(oldest!);
      }
      checkSoon();
      requests.onChange?.();
      return exchange;
    },
    finish(exchange, outcome, failure) {
      const { http } = exchange;
      if (!open.delete(exchange)) return;
      exchange.check = exchange.cutShort = undefined;
      if (!outcome) return void unlogged.delete(exchange);
      const wasLeft = outcome === 'failed' && (page.leaving || performance.now() < navigatingUntil);
      http.outcome = wasLeft ? 'aborted' : outcome;
      http.duration ||= elapsed(exchange);
      if (failure) http.failure = summary(serialize(failure, true, MAX_FAILURE_LENGTH));
      queue.add(() => logWhenReady(exchange));
    },
    isOpen: (exchange) => open.has(exchange),
    pending: () => [...unlogged].flatMap((exchange) => logger.process(snapshot(exchange)) ?? []),
    async settle() {
      const hurry = () => Promise.all(checkAll(true));
      // Twice: a body may first have to arrive, and then be copied.
      await within(MAX_SETTLE_MS, hurry().then(hurry));
      await queue.drained();
      await Promise.all([...unlogged].map((exchange) => open.has(exchange) || exchange.waits));
    },
    abandon: () => unlogged.forEach(abandon),
  };
  return requests;
}

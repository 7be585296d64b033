import type { Body, EventDraft, Header, HttpDetails, LogEvent, Outcome } from '../log/event.js';
import { PENDING } from '../log/order.js';
import type { Interceptor } from '../page/overlay-host.js';
import { within } from '../page/page.js';
import { describeBody, impliedType, missing } from './bodies.js';
import type { Capture } from './capture.js';
import { headerValue, requestEvent, SERVER_LOG_HEADER } from './request-event.js';
import type { RequestPolicy } from './request-policy.js';
import { timingOf } from './timing.js';

/** A request from its start until its event is logged. */
export interface Exchange {
  id: string;
  timestamp: number;
  /** On the monotonic clock. */
  started: number;
  http: HttpDetails;
  /** The browser has the whole response, read or not. */
  downloaded?: boolean;
  /** Work that the event waits for. */
  waits?: Promise<unknown>;
  /** Called now and then while it is pending, and with `hurry` when the record is wanted. May return work to wait for. */
  check?(hurry?: boolean): unknown;
  /** Ends it with what there is so far. Present once the server has answered. */
  cutShort?(): void;
}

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
  ): Exchange | undefined;
  setBody(exchange: Exchange, side: 'requestBody' | 'responseBody', value: unknown): void;
  /** Waits for a body that takes time to read. */
  awaitBody(
    exchange: Exchange,
    side: 'requestBody' | 'responseBody',
    body: Body | Promise<Body | undefined>,
  ): void;
  /** Without an outcome, forgets it. */
  finish(exchange: Exchange, outcome?: Outcome, failure?: unknown): void;
  isOpen(exchange: Exchange): boolean;
  pending(): LogEvent[];
  /** Resolves once requests that only wait for us are finished. */
  settle(): Promise<unknown>;
  /** The page is going: logs every request as it stands. */
  abandon(): void;
}

const CHECK_INTERVAL_MS = 250;
const MAX_WAIT_MS = 1000;
/** Beyond this many in flight, the oldest is logged as it stands. */
const MAX_PENDING = 2000;

export function trackRequests(
  { page, logger, queue }: Capture,
  policy: RequestPolicy,
  decodesServerLogs: boolean,
): Requests {
  const open = new Set<Exchange>();
  const unlogged = new Set<Exchange>();
  let decodeServerLogs: ((headers: Header[]) => EventDraft[]) | undefined;

  const checkSoon = page.soon(() => {
    for (const exchange of open) exchange.check?.();
    if (open.size) checkSoon();
  }, CHECK_INTERVAL_MS);

  function matchTimings(entries: PerformanceEntryList): void {
    for (const entry of entries) {
      let nearest: Exchange | undefined;
      const distance = (exchange?: Exchange) => Math.abs(entry.startTime - (exchange?.started ?? Infinity));
      for (const exchange of unlogged) {
        const isIt =
          !exchange.downloaded && exchange.started < entry.startTime + 2 && exchange.http.url === entry.name;
        if (isIt && distance(exchange) < distance(nearest)) nearest = exchange;
      }
      if (!nearest) continue;
      nearest.downloaded = true;
      nearest.http.timing = timingOf(entry as PerformanceResourceTiming);
    }
  }
  const observer = page.guard(() => {
    const created = new PerformanceObserver((list) => page.guard(() => matchTimings(list.getEntries())));
    created.observe({ type: 'resource' });
    page.signal.addEventListener('abort', () => created.disconnect());
    return created;
  });

  const elapsed = ({ started }: Exchange) => Math.round((performance.now() - started) * 10) / 10;

  function snapshot(exchange: Exchange): EventDraft {
    const draft = requestEvent({ ...exchange.http, duration: elapsed(exchange) }, policy);
    return { ...draft, id: exchange.id + PENDING, timestamp: exchange.timestamp };
  }

  function log(exchange: Exchange): void {
    const { id, timestamp, http } = exchange;
    if (!exchange.downloaded) matchTimings(observer?.takeRecords() ?? []);
    if (!unlogged.delete(exchange)) return;
    logger.record({ ...requestEvent(http, policy), id, timestamp });
    if (!hasServerLogs(http)) return;
    for (const line of decodeServerLogs?.(http.responseHeaders) ?? [])
      logger.record({ ...line, parentId: id, timestamp });
  }

  const hasServerLogs = (http: HttpDetails) =>
    decodesServerLogs && http.responseHeaders.some(([name]) => SERVER_LOG_HEADER.test(name));

  const waitFor = (exchange: Exchange, work: Promise<unknown>) =>
    (exchange.waits = Promise.all([exchange.waits, work.catch(page.fault)]));

  function abandon(exchange: Exchange): void {
    exchange.cutShort?.();
    if (open.has(exchange)) queue.log(snapshot(exchange));
    else log(exchange);
  }

  const requests: Requests = {
    policy,
    start(api, method, url, requestHeaders = []) {
      // What a writer or a processor sends is not the page's traffic.
      if (logger.nesting || policy.ignores(url, method)) return;
      const http: HttpDetails = {
        api,
        method,
        url,
        outcome: 'pending',
        status: 0,
        requestHeaders,
        responseHeaders: [],
        duration: 0,
      };
      const exchange = { id: logger.nextId(), timestamp: Date.now(), started: performance.now(), http };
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
    setBody(exchange, side, value) {
      const { requestHeaders, responseHeaders } = exchange.http;
      const sent = side === 'requestBody';
      const implied = sent && !headerValue(requestHeaders, 'content-type') && impliedType(value);
      if (implied) requestHeaders.push(['content-type', implied]);
      const type = headerValue(sent ? requestHeaders : responseHeaders, 'content-type');
      if (value != null) requests.awaitBody(exchange, side, describeBody(value, type, policy.maxBodyBytes));
    },
    awaitBody(exchange, side, body) {
      const set = (known: Body | undefined) => (exchange.http[side] = known);
      set('kind' in body ? body : missing('interrupted'));
      if (!('kind' in body)) void waitFor(exchange, body.then(set));
    },
    finish(exchange, outcome, failure) {
      const { http } = exchange;
      if (!open.delete(exchange)) return;
      exchange.check = exchange.cutShort = undefined;
      if (!outcome) return void unlogged.delete(exchange);
      // Browsers fail the requests of a page that is leaving.
      http.outcome = page.leaving && outcome === 'failed' ? 'aborted' : outcome;
      http.duration ||= elapsed(exchange);
      if (failure)
        http.failure =
          failure instanceof Error
            ? `${failure.name}: ${failure.message}`
            : typeof failure === 'string'
              ? failure
              : undefined;
      if (!decodeServerLogs && hasServerLogs(http)) {
        void waitFor(
          exchange,
          import('../formats/server-logs.js').then((module) => ({ decodeServerLogs } = module)),
        );
      }
      const enqueue = () => queue.add(() => log(exchange));
      if (exchange.waits && !page.leaving)
        exchange.waits = within(MAX_WAIT_MS * 5, exchange.waits).then(enqueue);
      else enqueue();
    },
    isOpen: (exchange) => open.has(exchange),
    pending: () => [...unlogged].flatMap((exchange) => logger.process(snapshot(exchange)) ?? []),
    async settle() {
      await within(
        MAX_WAIT_MS,
        Promise.all([...open].map((exchange) => page.guard(() => exchange.check?.(true)))),
      );
      await Promise.all([...unlogged].map((exchange) => open.has(exchange) || exchange.waits));
    },
    abandon: () => unlogged.forEach(abandon),
  };
  return requests;
}

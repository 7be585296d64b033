import type { Header, HttpDetails, LogEvent } from '../../../core/log/event.js';
import { now, sleep } from '../../platform/clock.js';
import { isChromium } from '../../platform/engine.js';
import type { Interceptor } from '../../platform/overlay-host.js';
import type { Capture } from '../../capture/capture.js';
import type { Urgency } from '../../capture/queue.js';
import { Exchange } from './exchange.js';
import { pendingEvent, requestEvent, type EventOptions } from '../../capture/http/request-event.js';
import type { RequestPolicy } from './request-policy.js';
import { createServerLines, withoutServerLogs } from '../../capture/http/server-lines.js';
import { watchTimings } from './timing.js';

export interface RequestStart extends Pick<HttpDetails, 'api' | 'method' | 'url'> {
  headers?: Header[];
  /** On the monotonic clock. Default: now. */
  startedAt?: number;
  callSite?: Error;
}

/** What the overlay sets, to have a say in requests. */
export interface RequestHooks {
  interceptor?: Interceptor;
  /** Every request keeps its caller's stack. */
  keepsCallers: boolean;
  /** The requests in flight changed. */
  onChange?(): void;
}

/** Every request from its start until it is logged. */
export interface Requests {
  policy: RequestPolicy;
  hooks: RequestHooks;
  /** The fetch whose call is running: an XHR sent from inside it is a polyfill at work. */
  fetching?: Exchange;
  /** Nothing, for a request that is not to be recorded. */
  track(start: RequestStart): Exchange | undefined;
  forget(exchange: Exchange): void;
  pending(): LogEvent[];
  /** Resolves once the requests that wait only for us are logged. */
  settle(): Promise<void>;
}

/** The longest that `settle` waits for an open request, and that an ended one waits for a body to be read. */
const MAX_SETTLE_MS = 1000;
const MAX_WAIT_MS = 5000;
const SETTLE_POLL_MS = 5;
/** Beyond this many, the oldest is logged as it stands. */
const MAX_UNLOGGED = 2000;
const NAVIGATION_START_MS = 1000;

/** A page's requests fail when it is left: in Chromium after `pagehide`, elsewhere as the navigation starts. */
function watchLeaving({ scope }: Capture): () => boolean {
  let navigatingUntil = 0;
  if (!isChromium()) scope.listen('beforeunload', () => (navigatingUntil = now() + NAVIGATION_START_MS));
  return () => scope.isUnloading || now() < navigatingUntil;
}

export function trackRequests(
  capture: Capture,
  policy: RequestPolicy,
  onEarlyEntry: (entry: PerformanceResourceTiming) => void,
): Requests {
  const { scope, logger, queue } = capture;
  const unlogged = new Set<Exchange>();
  /** The open ones whose end is worth waiting for. */
  const nearlyEnded = new Set<Exchange>();
  const hooks: RequestHooks = { keepsCallers: false };
  const timings = watchTimings(scope, unlogged, onEarlyEntry);
  const serverLines = policy.decodesServerLogs ? createServerLines(scope) : undefined;
  const isBeingLeft = watchLeaving(capture);

  const overridePriority: EventOptions['overridePriority'] = (http, priority) =>
    scope.guard(() => policy.priority?.(http, priority));
  const snapshot = (exchange: Exchange) =>
    pendingEvent(exchange, { policy, keepsCaller: hooks.keepsCallers });

  function onEnd(exchange: Exchange): void {
    const { http } = exchange;
    if (http.outcome === 'failed' && isBeingLeft()) http.outcome = 'aborted';
    nearlyEnded.delete(exchange);
    if (!exchange.download) timings.collect();
    if (scope.isUnloading) queue.drain('routine');
  }

  function poll(exchange: Exchange, urgency: Urgency): void {
    const { state } = exchange;
    if (state.name !== 'open') return;
    const isNearlyEnded = scope.guard(() => state.receiver?.poll(urgency));
    if (isNearlyEnded && exchange.isOpen) nearlyEnded.add(exchange);
    else nearlyEnded.delete(exchange);
  }

  function log(exchange: Exchange): void {
    const { id: parentId, timestamp, http } = exchange;
    const { headers, lines } = serverLines?.split(http.responseHeaders) ?? {
      headers: withoutServerLogs(http.responseHeaders),
      lines: [],
    };
    unlogged.delete(exchange);
    http.responseHeaders = headers;
    logger.record(
      requestEvent(exchange, http, { policy, keepsCaller: hooks.keepsCallers, overridePriority }),
    );
    for (const line of lines) logger.record({ ...line, parentId, timestamp });
  }

  /** Logs a request if it is ready. */
  function advance(exchange: Exchange, urgency: Urgency): 'done' | 'again' {
    if (!unlogged.has(exchange)) return 'done';
    if (!exchange.download) timings.match();
    poll(exchange, urgency);
    const { state } = exchange;
    if (state.name === 'open') {
      if (urgency === 'final') logger.record(snapshot(exchange));
      return 'again';
    }
    scope.guard(() => exchange.details());
    const canWait = urgency !== 'final' && !scope.isUnloading;
    if (canWait && serverLines?.isFetchingFor(exchange.http.responseHeaders)) return 'again';
    if (canWait && exchange.unreadBodies && now() - state.at < MAX_WAIT_MS) return 'again';
    log(exchange);
    return 'done';
  }

  function forget(exchange: Exchange): void {
    unlogged.delete(exchange);
    exchange.end({ outcome: 'aborted' });
  }

  function makeRoom(): void {
    const [oldest] = unlogged;
    if (!oldest) return;
    advance(oldest, 'final');
    forget(oldest);
  }

  function track({
    api,
    method,
    url,
    headers = [],
    startedAt = now(),
    callSite,
  }: RequestStart): Exchange | undefined {
    // What a writer or a processor sends is not the page's traffic.
    if (logger.nesting || policy.ignores(url, method)) return;
    const http: HttpDetails = {
      api,
      method,
      url,
      outcome: 'pending',
      status: 0,
      requestHeaders: headers,
      responseHeaders: [],
      duration: 0,
    };
    const exchange = new Exchange({
      id: logger.nextId(),
      http,
      startedAt,
      callSite,
      onEnd,
      maxBodyBytes: policy.maxBodyBytes,
    });
    unlogged.add(exchange);
    if (unlogged.size > MAX_UNLOGGED) makeRoom();
    queue.repeat((urgency) => advance(exchange, urgency));
    hooks.onChange?.();
    return exchange;
  }

  async function settle(): Promise<void> {
    const due = [...unlogged];
    const deadline = now() + MAX_SETTLE_MS;
    const waitsForUs = (exchange: Exchange) =>
      exchange.isOpen ? nearlyEnded.has(exchange) && now() < deadline : unlogged.has(exchange);
    timings.match();
    await queue.round('hurry');
    while (due.some(waitsForUs)) {
      await sleep(SETTLE_POLL_MS);
      await queue.round('hurry');
    }
  }

  const pending = () =>
    [...unlogged].flatMap((exchange) => scope.guard(() => logger.process(snapshot(exchange))) ?? []);
  return { policy, hooks, track, forget, pending, settle };
}

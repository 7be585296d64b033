import type { RequestOptions } from '../../../core/config/capture-options.js';
import type { EventDraft, LogEvent } from '../../../core/log/event.js';
import { PENDING } from '../../../core/log/order.js';
import { INFO } from '../../../core/log/priorities.js';
import type { Exchange, Urgency } from '../../instrument/http/exchange.js';
import type { Instrumentation } from '../../instrument/instrumentation.js';
import { now, sleep } from '../../platform/clock.js';
import type { EffectScope } from '../../platform/effect-scope.js';
import { isChromium } from '../../platform/engine.js';
import type { Capture } from '../capture.js';
import type { Stamp } from '../queue.js';
import { detailsOf } from './request-details.js';
import { requestEvent, type EventOptions } from './request-event.js';
import { createServerLines, withoutServerLogs } from './server-lines.js';

/** Logs each request once it has ended. */
export interface RequestLog {
  /** While this is true, every request keeps its caller's stack. */
  keepsCallers: boolean;
  /** Called when a request has started. */
  onStart?(): void;
  started(exchange: Exchange): void;
  ended(exchange: Exchange): void;
  /** The id of a request's event. */
  idOf(exchange: Exchange): string | undefined;
  /** Snapshots of the requests that are not logged yet, masked. */
  pending(): LogEvent[];
  /** Logs a snapshot of each request that is still open. */
  logOpen(): void;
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
function watchLeaving(scope: EffectScope): () => boolean {
  let navigatingUntil = 0;
  if (!isChromium()) scope.listen('beforeunload', () => (navigatingUntil = now() + NAVIGATION_START_MS));
  return () => scope.isUnloading || now() < navigatingUntil;
}

export function createRequestLog(
  { scope, logger, queue, thirdParties }: Capture,
  { requests, scope: instrumentScope }: Instrumentation,
  { priority, decodesServerLogs }: Pick<RequestOptions, 'priority'> & { decodesServerLogs: boolean },
): RequestLog {
  const { tracked, policy } = requests;
  const stamps = new WeakMap<Exchange, Stamp>();
  const serverLines = decodesServerLogs ? createServerLines(scope) : undefined;
  // The instrumentation's `pagehide` listener is the first, and requests fail before the second runs.
  const isBeingLeft = watchLeaving(instrumentScope);
  const overridePriority: EventOptions['overridePriority'] =
    priority && ((...args) => scope.guard(() => priority(...args)));

  /** A snapshot is never a failure. That counts once, when the request is logged. */
  function snapshot(exchange: Exchange): EventDraft {
    const stamp = stamps.get(exchange)!;
    const http = detailsOf(exchange);
    http.responseHeaders = withoutServerLogs(http.responseHeaders);
    const draft = requestEvent(http, exchange.callSite, {
      policy,
      thirdParties,
      keepsCaller: log.keepsCallers,
    });
    return { ...draft, ...stamp, priority: INFO, id: stamp.id + PENDING };
  }

  function record(exchange: Exchange): void {
    tracked.delete(exchange);
    const stamp = stamps.get(exchange)!;
    const http = detailsOf(exchange);
    const { headers, lines } = serverLines?.split(http.responseHeaders) ?? {
      headers: withoutServerLogs(http.responseHeaders),
      lines: [],
    };
    http.responseHeaders = headers;
    const options = { policy, thirdParties, keepsCaller: log.keepsCallers, overridePriority };
    logger.record(Object.assign(requestEvent(http, exchange.callSite, options), stamp));
    for (const line of lines) logger.record({ ...line, ...stamp, id: logger.nextId(), parentId: stamp.id });
  }

  function recordIfReady(exchange: Exchange, urgency: Urgency): 'done' | 'again' {
    if (!tracked.has(exchange)) return 'done';
    if (!exchange.timingEntry) requests.matchTimings();
    scope.guard(() => exchange.details());
    const canWait = urgency !== 'final' && !scope.isUnloading;
    if (canWait && serverLines?.isFetchingFor(exchange.http.responseHeaders)) return 'again';
    if (canWait && exchange.unreadBodies && now() - exchange.ending!.at < MAX_WAIT_MS) return 'again';
    record(exchange);
    return 'done';
  }

  function evictOldest(): void {
    const [oldest] = tracked;
    if (!oldest) return;
    oldest.receiver?.poll('final');
    if (oldest.isOpen) logger.record(snapshot(oldest));
    else recordIfReady(oldest, 'final');
    oldest.discard();
  }

  const log: RequestLog = {
    keepsCallers: false,
    started(exchange) {
      stamps.set(exchange, queue.stamp());
      if (!exchange.isOpen) log.ended(exchange);
      if (tracked.size > MAX_UNLOGGED) evictOldest();
      log.onStart?.();
    },
    ended(exchange) {
      // Behind the loader, its start may still be waiting in the queue.
      if (!stamps.has(exchange)) return;
      if (exchange.http.outcome === 'failed' && isBeingLeft()) exchange.http.outcome = 'aborted';
      queue.repeat((urgency) => recordIfReady(exchange, urgency));
    },
    idOf: (exchange) => stamps.get(exchange)?.id,
    pending: () =>
      [...tracked].flatMap((exchange) => scope.guard(() => logger.process(snapshot(exchange))) ?? []),
    logOpen() {
      for (const exchange of tracked)
        if (exchange.isOpen) scope.guard(() => logger.record(snapshot(exchange)));
    },
    async settle() {
      const due = [...tracked];
      const deadline = now() + MAX_SETTLE_MS;
      for (;;) {
        const nearlyEnded = requests.poll('flush');
        await queue.round('flush');
        const waitsForUs = (exchange: Exchange) =>
          exchange.isOpen ? nearlyEnded.includes(exchange) && now() < deadline : tracked.has(exchange);
        if (!due.some(waitsForUs)) return;
        await sleep(SETTLE_POLL_MS);
      }
    },
  };
  return log;
}

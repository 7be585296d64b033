import type { Header, HttpDetails } from '../../../core/log/event.js';
import { now } from '../../platform/clock.js';
import type { EffectScope } from '../../platform/effect-scope.js';
import type { Interceptor } from '../../platform/overlay-host.js';
import type { RawQueue } from '../raw-queue.js';
import { Exchange, type ExchangeOwner, type Urgency } from './exchange.js';
import type { RequestPolicy } from './request-policy.js';
import { watchTimings } from './timing.js';

export const POLL_MS = 200;
/** For a response that needs only one more look, much later. */
export const SLOW_POLL_MS = 60_000;

export interface RequestStart extends Pick<HttpDetails, 'api' | 'method' | 'url'> {
  headers?: Header[];
  /** On the monotonic clock. Default: now. */
  startedAt?: number;
  callSite?: Error;
}

/** What the rest of Glowbug sets once it is there. */
export interface RequestHooks {
  interceptor?: Interceptor<Exchange>;
  /** What a writer or a processor sends or prints is not the page's doing. */
  isInLogger?(): boolean;
  isUpload?(url: string, method: string): boolean;
  onEnd?(exchange: Exchange): void;
  /** Gets each timing entry that belongs to no tracked request. */
  onOtherEntry?(entry: PerformanceResourceTiming): void;
}

/** Every request from its start until it is logged. */
export interface Requests {
  policy: RequestPolicy;
  hooks: RequestHooks;
  tracked: Set<Exchange>;
  /** When tracking began, on the monotonic clock. */
  startedAt: number;
  /** The fetch whose call is running: an XHR sent from inside it is a polyfill at work. */
  fetching?: Exchange;
  /** Returns nothing for a request that is not to be recorded. */
  track(start: RequestStart): Exchange | undefined;
  matchTimings(): void;
  /** Checks on every open request, and returns those whose end is worth waiting for. */
  poll(urgency: Urgency): Exchange[];
}

export function trackRequests(scope: EffectScope, queue: RawQueue, policy: RequestPolicy): Requests {
  const tracked = new Set<Exchange>();
  const hooks: RequestHooks = {};
  const pollSoon = scope.throttled(() => poll('routine'), POLL_MS);
  const pollMuchLater = scope.throttled(pollSoon, SLOW_POLL_MS);
  const timings = watchTimings(scope, tracked, hooks, pollSoon);
  const owner: ExchangeOwner = { maxBodyBytes: policy.maxBodyBytes, tracked, onEnd, pollSoon };

  function onEnd(exchange: Exchange): void {
    if (!tracked.has(exchange)) return;
    if (!exchange.timingEntry) timings.collect();
    if (hooks.onEnd) return hooks.onEnd(exchange);
    // It may have to wait long for the captures, so it lets go of the page's objects.
    scope.setTimeout(() => {
      exchange.details();
      queue.trim();
    }, 0);
  }

  function poll(urgency: Urgency): Exchange[] {
    timings.match();
    return [...tracked].filter(({ receiver }) => {
      const ms = scope.guard(() => receiver?.poll(urgency));
      if (ms === SLOW_POLL_MS) pollMuchLater();
      else if (ms !== undefined) pollSoon();
      return ms === 0;
    });
  }

  function track({
    api,
    method,
    url,
    headers = [],
    startedAt = now(),
    callSite,
  }: RequestStart): Exchange | undefined {
    // A fetch has been through `ignores` already, before its arguments were looked at.
    if (hooks.isInLogger?.() || hooks.isUpload?.(url, method) || (api !== 'fetch' && policy.ignores(url)))
      return;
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
    const exchange = new Exchange(owner, http, startedAt, callSite);
    tracked.add(exchange);
    queue.emit({ type: 'request', exchange });
    return exchange;
  }

  return { policy, hooks, tracked, startedAt: now(), track, matchTimings: timings.match, poll };
}

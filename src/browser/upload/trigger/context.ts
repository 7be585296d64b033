import type { LogEvent } from '../../../core/log/event.js';
import { inOrder } from '../../../core/log/order.js';
import { fitsIn } from '../budget.js';
import { truncatedEvent } from '../truncated-event.js';
import { bodyLength, createBreadcrumbs, type ContextLimits } from './breadcrumbs.js';

/** Beyond this, a report's failures go without their bodies, so that a storm of them cannot overflow the outbox. */
const MAX_FAILURE_BYTES = 4 * 1024 * 1024;

/** The failures of the next report, and the events that go with them. */
export interface Context {
  add(event: LogEvent): void;
  addFailure(event: LogEvent): void;
  hasFailures(): boolean;
  /** Takes in the events of earlier page loads. */
  prepend(earlier: LogEvent[]): void;
  /** The events of a report, in order. Only the trail stays for the next one. */
  take(pending: LogEvent[]): LogEvent[];
  /** Failures stay, as a report that is made already would. */
  forgetBefore(timestamp: number): void;
}

export function createContext(limits: ContextLimits): Context {
  const { maxEvents, maxBytes } = limits;
  const breadcrumbLimits = { maxEvents, maxBytes: maxBytes / 2 };
  let breadcrumbs = createBreadcrumbs(breadcrumbLimits);
  let recent: LogEvent[] = [];
  let recentBytes = 0;
  /** Set aside at the first failure, so that what follows it cannot push out what led to it. */
  let leadUp: LogEvent[] = [];
  let failures: LogEvent[] = [];

  function addRecent(event: LogEvent): void {
    recent.push(event);
    recentBytes += bodyLength(event);
    while (recent.length > maxEvents || recentBytes > maxBytes) recentBytes -= bodyLength(recent.shift()!);
  }

  function takeRecent(): LogEvent[] {
    const taken = recent;
    recent = [];
    recentBytes = 0;
    return taken;
  }

  function restartBreadcrumbs(events: LogEvent[]): void {
    breadcrumbs = createBreadcrumbs(breadcrumbLimits);
    inOrder(events).forEach(breadcrumbs.add);
  }

  /** The events nearest to the first failure: those before it, latest first, and then the latest of those after it. */
  function around(): LogEvent[] {
    const failed = new Set(failures);
    const all = inOrder([...leadUp, ...takeRecent(), ...failures]);
    const first = failures.length ? all.findIndex((event) => failed.has(event)) : all.length;
    const latest = (events: LogEvent[]) =>
      events
        .filter((event) => !failed.has(event))
        .reverse()
        .slice(0, maxEvents);
    return [...latest(all.slice(0, first)), ...latest(all.slice(first))];
  }

  return {
    add(event) {
      addRecent(event);
      breadcrumbs.add(event);
    },
    addFailure(event) {
      if (!failures.length) leadUp = [...leadUp, ...takeRecent()];
      failures.push(event);
    },
    hasFailures: () => failures.length > 0,
    prepend(earlier) {
      leadUp = [...earlier, ...leadUp];
      restartBreadcrumbs([...earlier, ...breadcrumbs.events()]);
    },
    take(pending) {
      const byWorth = new Set([...pending.slice(0, maxEvents), ...breadcrumbs.events(), ...around()]);
      const fits = fitsIn(MAX_FAILURE_BYTES);
      const failed = failures.map((event) => (fits(event) ? event : truncatedEvent(event)));
      failed.forEach(breadcrumbs.add);
      leadUp = [];
      failures = [];
      return inOrder([...[...byWorth].filter(fitsIn(maxBytes)), ...failed]);
    },
    forgetBefore(timestamp) {
      const isKept = (event: LogEvent) => event.timestamp >= timestamp;
      leadUp = leadUp.filter(isKept);
      takeRecent().filter(isKept).forEach(addRecent);
      restartBreadcrumbs(breadcrumbs.events().filter(isKept));
    },
  };
}

import type { LogEvent } from '../../../core/log/event.js';
import { inOrder } from '../../../core/log/order.js';
import { fitsIn } from '../budget.js';
import { truncatedEvent } from '../truncated-event.js';
import { bodyLength, createBreadcrumbs, type ContextLimits } from './breadcrumbs.js';

/** Beyond this, a report's failures go without their bodies, so that a storm of them cannot overflow the outbox. */
const MAX_FAILURE_BYTES = 4 * 1024 * 1024;

type Test = (event: LogEvent) => boolean;

/** The failures of the next report, and the events that go with them. */
export interface Context {
  add(event: LogEvent): void;
  addFailure(event: LogEvent): void;
  /** The oldest failure that is not in a report yet. */
  firstFailure(): LogEvent | undefined;
  /** Adds the events of earlier page loads. */
  prepend(earlier: LogEvent[]): void;
  /** The events of a report, in order: those that `belongs` accepts. Of them, only the breadcrumbs stay for the next. */
  take(pending: LogEvent[], belongs: Test): LogEvent[];
  /** Makes ordinary context of the failures that `belongs` accepts, and returns them. */
  dismissFailures(belongs: Test): LogEvent[];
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
  function around(taken: LogEvent[], others: LogEvent[]): LogEvent[] {
    const failed = new Set(taken);
    const all = inOrder([...others, ...taken]);
    const first = taken.length ? all.findIndex((event) => failed.has(event)) : all.length;
    const latest = (events: LogEvent[]) =>
      events
        .filter((event) => !failed.has(event))
        .reverse()
        .slice(0, maxEvents);
    return [...latest(all.slice(0, first)), ...latest(all.slice(first))];
  }

  function takeFailures(belongs: Test): LogEvent[] {
    const taken = failures.filter(belongs);
    failures = failures.filter((event) => !belongs(event));
    return taken;
  }

  /** Starts over with these as the only events besides the failures and the breadcrumbs. */
  function restart(events: LogEvent[]): void {
    leadUp = [];
    inOrder(events).forEach(addRecent);
    if (failures.length) leadUp = takeRecent();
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
    firstFailure: () => failures[0],
    prepend(earlier) {
      leadUp = [...earlier, ...leadUp];
      restartBreadcrumbs([...earlier, ...breadcrumbs.events()]);
    },
    take(pending, belongs) {
      const taken = takeFailures(belongs);
      const others = [...leadUp, ...takeRecent()];
      const mostUsefulFirst = new Set([
        ...pending.filter(belongs).slice(0, maxEvents),
        ...breadcrumbs.events().filter(belongs),
        ...around(taken, others.filter(belongs)),
      ]);
      const fits = fitsIn(MAX_FAILURE_BYTES);
      const failed = taken.map((event) => (fits(event) ? event : truncatedEvent(event)));
      failed.forEach(breadcrumbs.add);
      restart(others.filter((event) => !belongs(event)));
      return inOrder([...[...mostUsefulFirst].filter(fitsIn(maxBytes)), ...failed]);
    },
    dismissFailures(belongs) {
      const dismissed = takeFailures(belongs);
      dismissed.forEach(breadcrumbs.add);
      restart([...leadUp, ...takeRecent(), ...dismissed]);
      return dismissed;
    },
    forgetBefore(timestamp) {
      const isKept = (event: LogEvent) => event.timestamp >= timestamp;
      leadUp = leadUp.filter(isKept);
      takeRecent().filter(isKept).forEach(addRecent);
      restartBreadcrumbs(breadcrumbs.events().filter(isKept));
    },
  };
}

import type { LogEvent } from '../log/event.js';
import { inOrder, PENDING } from '../log/order.js';
import { ERR } from '../log/priorities.js';
import type { Report } from '../log/report.js';
import { pathOf, stepsOf, type Step } from './steps.js';

/** What led to a report, in the tab where it happened. */
export interface FailureContext {
  events: LogEvent[];
  /** The user's steps up to the failure. */
  steps: Step[];
  /** The events that belong to the failure: uncaught errors first, then logged errors, then failed requests. */
  failures: LogEvent[];
  /** When it failed, or the last event was logged, in epoch milliseconds. */
  end: number;
}

/** Error events this close together are treated as one failure and its consequences. */
const ONE_FAILURE_MS = 1000;

const isFailure = ({ priority, source, id }: LogEvent) =>
  priority <= ERR && source !== 'glowbug' && source !== 'server' && !id.endsWith(PENDING);
const endOf = ({ timestamp, http }: LogEvent) => timestamp + (http?.duration ?? 0);

function lastFailures(events: LogEvent[], steps: Step[]): LogEvent[] {
  const failures = events.filter(isFailure).sort((a, b) => endOf(a) - endOf(b));
  const last = failures[failures.length - 1];
  if (!last) return [];
  const close = failures.filter((event) => endOf(event) >= endOf(last) - ONE_FAILURE_MS);
  const stepAt = steps.filter(({ at }) => at <= last.timestamp).pop()?.at ?? 0;
  const sinceStep = close.filter((event) => endOf(event) >= stepAt);
  const rank = ({ source, http }: LogEvent) => (source === 'error' ? 0 : http ? 2 : 1);
  return sinceStep.sort((a, b) => rank(a) - rank(b));
}

/** The steps from the first page load whose URL is known. */
function stepsFromFirstPage(events: LogEvent[], url?: string): Step[] {
  const steps = stepsOf(events);
  const first = steps.findIndex((step) => 'path' in step);
  if (first >= 0) return steps.slice(first);
  const path = pathOf(url) ?? '/';
  return [{ action: 'open', path, at: events[0]?.timestamp ?? Date.now(), label: `open ${path}` }, ...steps];
}

export function failureContextOf(report: Pick<Report, 'events' | 'url'>): FailureContext {
  const all = inOrder(report.events);
  const tab = (all.filter(isFailure).pop() ?? all[all.length - 1])?.tab;
  const events = all.filter((event) => !event.tab || !tab || event.tab === tab);
  const steps = stepsFromFirstPage(events, report.url);
  const failures = lastFailures(events, steps);
  const [failure] = failures;
  const end = failure ? endOf(failure) : (events[events.length - 1]?.timestamp ?? 0);
  return { events, failures, end, steps: steps.filter(({ at }, index) => !index || at <= end) };
}

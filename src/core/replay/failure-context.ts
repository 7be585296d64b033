import type { LogEvent } from '../log/event.js';
import { endOf, finalId, inOrder, PENDING } from '../log/order.js';
import { ERR } from '../log/priorities.js';
import type { Report } from '../log/report.js';
import { cutText } from '../log/text.js';
import { pathOf, stepsOf, type Step } from './steps.js';

/** What led to a failure, in the tab where it happened. */
export interface FailureContext {
  events: LogEvent[];
  /** The user's steps up to the failure. */
  steps: Step[];
  /** The failure's event, followed by the other error events that belong to it. */
  failures: LogEvent[];
  /** When it failed, or the last event was logged, in epoch milliseconds. */
  end: number;
}

/** Selects one of a report's failures, by its event's id or by a part of its message. */
export interface FailureChoice {
  eventId?: string;
  text?: string;
}

/** Error events this close together are treated as one failure and its consequences. */
const ONE_FAILURE_MS = 1000;
const MAX_LISTED_FAILURES = 10;
const MAX_LISTED_LENGTH = 150;

const isError = ({ priority, source }: LogEvent) =>
  priority <= ERR && source !== 'glowbug' && source !== 'server';
const isFailure = (event: LogEvent) => isError(event) && !event.id.endsWith(PENDING);
/** Uncaught errors come first, then logged errors, then failed requests. */
const rank = ({ source, http }: LogEvent) => (source === 'error' ? 0 : http ? 2 : 1);

/** The error events that ended shortly before this one and after the latest step, including itself. */
function relatedFailures(last: LogEvent, events: LogEvent[], steps: Step[]): LogEvent[] {
  const stepAt = steps.filter(({ at }) => at <= last.timestamp).pop()?.at ?? 0;
  const since = Math.max(stepAt, endOf(last) - ONE_FAILURE_MS);
  return events
    .filter((event) => isFailure(event) && endOf(event) >= since && endOf(event) <= endOf(last))
    .sort((a, b) => rank(a) - rank(b) || endOf(a) - endOf(b));
}

/** Throws an error that lists the report's failures if none of them fits. */
function chosenFailure(events: LogEvent[], { eventId, text }: FailureChoice): LogEvent | undefined {
  if (eventId === undefined && text === undefined) return undefined;
  const errors = events.filter(isError);
  const found = errors.filter((event) =>
    text === undefined
      ? finalId(event) === eventId || event.id === eventId
      : event.message.toLowerCase().includes(text.toLowerCase()),
  );
  // A failed request's message is often quoted by the error that it caused, so an exact match is preferred.
  const chosen = found.filter(({ message }) => message === text).pop() ?? found.pop();
  if (chosen) return chosen;
  const messages = [
    ...new Set(errors.map(({ message }) => JSON.stringify(cutText(message, MAX_LISTED_LENGTH)))),
  ];
  const listed = messages.slice(-MAX_LISTED_FAILURES).join(', ') || 'none';
  throw new Error(`No failure in the report matches "${text ?? eventId}". It has: ${listed}.`);
}

/** The steps from the first page load whose URL is known. */
function stepsFromFirstPage(events: LogEvent[], url?: string): Step[] {
  const steps = stepsOf(events);
  const first = steps.findIndex((step) => 'path' in step);
  if (first >= 0) return steps.slice(first);
  const path = pathOf(url) ?? '/';
  return [{ action: 'open', path, at: events[0]?.timestamp ?? Date.now(), label: `open ${path}` }, ...steps];
}

/** The context of the chosen failure, or else of the report's last. */
export function failureContextOf(
  report: Pick<Report, 'events' | 'url'>,
  choice: FailureChoice = {},
): FailureContext {
  const all = inOrder(report.events);
  const chosen = chosenFailure(all, choice);
  const tab = (chosen ?? all.filter(isFailure).pop() ?? all[all.length - 1])?.tab;
  const events = all.filter((event) => !event.tab || !tab || event.tab === tab);
  const steps = stepsFromFirstPage(events, report.url);
  const last =
    chosen ??
    events
      .filter(isFailure)
      .sort((a, b) => endOf(a) - endOf(b))
      .pop();
  const related = last ? relatedFailures(last, events, steps) : [];
  // A chosen request stands alone, so that no other request is sent to the server in its name.
  const others = chosen?.http ? [] : related.filter((event) => event !== chosen);
  const failures = chosen ? [chosen, ...others] : related;
  const [failure] = failures;
  const end = failure ? endOf(failure) : (events[events.length - 1]?.timestamp ?? 0);
  return { events, failures, end, steps: steps.filter(({ at }, index) => !index || at <= end) };
}

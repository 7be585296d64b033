// A report may begin in the middle of a page load: after a long visit, a change of user, or `clear()`.
import type { LogEvent } from '../log/event.js';
import { inOrder, loadOf } from '../log/order.js';
import { INFO } from '../log/priorities.js';
import type { Report } from '../log/report.js';
import { failureContextOf, type FailureChoice, type FailureContext } from './failure-context.js';
import { pathOf, stepsOf, topLevelNavigations } from './steps.js';

/** The steps of the failure's page load that a run cannot repeat. */
export interface PartialStart {
  /** The recorder left the oldest steps out of the report. */
  hasOmittedSteps?: boolean;
  /** How many steps came before the report's first URL, on a page that is not known. */
  unplacedSteps?: number;
}

const isOmission = ({ source, extra }: LogEvent) => source === 'step' && extra.action === 'omitted';

export function partialStartOf({ events, end }: FailureContext): PartialStart {
  const before = events.filter(({ timestamp }) => timestamp <= end);
  const load = topLevelNavigations(before)
    .filter(({ extra }) => extra.type === 'load')
    .pop();
  const unplaced = load ? 0 : stepsOf(events).findIndex((step) => 'path' in step);
  return {
    hasOmittedSteps: before.slice(load ? before.indexOf(load) : 0).some(isOmission) || undefined,
    unplacedSteps: unplaced > 0 ? unplaced : undefined,
  };
}

/** The page on which the report's first step was most likely made. */
export const likelyStartOf = ({ events }: Report): string =>
  pathOf(events.find(isOmission)?.extra.url) ?? '/';

/** The report, as if the page at `path` had loaded just before the first event of the failure's tab. */
export function startingAt(report: Report, choice: FailureChoice, path: string): Report {
  const [first] = failureContextOf(report, choice).events;
  if (!first) return report;
  const url = `http://localhost${path}`;
  const load: LogEvent = {
    id: `${loadOf(first)}-0.start`,
    timestamp: first.timestamp - 1,
    tab: first.tab,
    priority: INFO,
    priorityName: 'INFO',
    source: 'navigation',
    message: `load ${url}`,
    extra: { type: 'load', url },
  };
  return { ...report, events: inOrder([load, ...report.events]) };
}

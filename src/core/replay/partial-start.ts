// A report may begin in the middle of a page load: after a long visit, a change of user, `clear()` or a late start.
import type { LogEvent } from '../log/event.js';
import { inOrder, isPageLoad, loadOf } from '../log/order.js';
import { INFO } from '../log/priorities.js';
import type { Report } from '../log/report.js';
import { failureContextOf, type FailureChoice, type FailureContext } from './failure-context.js';
import { pathOf, stepsOf, topLevelNavigations } from './steps.js';

export interface PartialStart {
  /** The user may have done things on the failure's page load that the report does not hold. */
  lacksBeginning?: boolean;
  /** The first steps are skipped, as they came before the report's first URL. */
  hasUnplacedSteps?: boolean;
}

/** The number in the id of a page load's first event is no higher than this. */
const MAX_FIRST_NUMBER = 3;

const isOmission = ({ source, extra }: LogEvent) => source === 'step' && extra.action === 'omitted';
const numberOf = ({ id }: LogEvent) => parseInt(id.split('-')[1] ?? '');

export function partialStartOf({ events, end }: FailureContext): PartialStart {
  const before = events.filter(({ timestamp }) => timestamp <= end);
  const load = topLevelNavigations(before).filter(isPageLoad).pop();
  if (load?.extra.isGiven) return {};
  const [first] = before;
  const hasUnplacedSteps = !load && stepsOf(events).findIndex((step) => 'path' in step) > 0;
  // With `capture.navigation` off, even a whole page load has no event of its own.
  const beginsLate = load ? load.extra.late === true : !!first && numberOf(first) > MAX_FIRST_NUMBER;
  const hasOmission = before.slice(load ? before.indexOf(load) : 0).some(isOmission);
  return {
    lacksBeginning: hasUnplacedSteps || beginsLate || hasOmission || undefined,
    hasUnplacedSteps: hasUnplacedSteps || undefined,
  };
}

/** The page on which the report's first step was most likely made. */
export const likelyStartOf = ({ events }: Report): string =>
  pathOf(events.find(isOmission)?.extra.url) ?? '/';

/** The report, as if the failure's tab had begun by loading the page at `path`. */
export function startingAt(report: Report, choice: FailureChoice, path: string): Report {
  const [first] = failureContextOf(report, choice).events;
  if (!first) return report;
  const url = `http://localhost${path}`;
  const load: LogEvent = {
    // With the same id, it replaces the report's own page load.
    id: isPageLoad(first) ? first.id : `${loadOf(first)}-0.start`,
    timestamp: first.timestamp - 1,
    tab: first.tab,
    priority: INFO,
    priorityName: 'INFO',
    source: 'navigation',
    message: `load ${url}`,
    extra: { type: 'load', url, isGiven: true },
  };
  return { ...report, events: inOrder([...report.events, load]) };
}

import { endOf } from '../log/order.js';
import type { FailureContext } from './failure-context.js';
import { topLevelNavigations } from './steps.js';
import { windowEventsOf } from './window-events.js';

/** What the report shows of how the failure was set off. */
export interface FailureTrigger {
  /** It came at once after the last step, and long after any other. */
  isFromLastStep?: boolean;
  /** No step, response or message came shortly before it. That leaves a timer, or an event that is not recorded. */
  isUnprompted?: boolean;
  /** Its page had come back from the back/forward cache, with all that it remembered. */
  wasRestored?: boolean;
}

const AT_ONCE_MS = 100;
const LONG_MS = 1000;

export function triggerOf({ events, steps, failures: [failure], end }: FailureContext): FailureTrigger {
  if (!failure || failure.http) return {};
  const [last, previous] = [...steps].reverse();
  const isAction = !!last && !('path' in last);
  const before = events.filter(({ timestamp }) => timestamp <= end);
  const hadTraffic = before.some(
    (event) =>
      (event.http ?? event.frame) && (event.http?.outcome === 'pending' || end - endOf(event) < LONG_MS),
  );
  const followsWindowEvent = windowEventsOf(events, end - AT_ONCE_MS, end).length > 0;
  const arrival = topLevelNavigations(before)
    .filter(({ extra }) => extra.type === 'load' || extra.type === 'restore')
    .pop();
  return {
    isFromLastStep:
      (isAction && end - last.at < AT_ONCE_MS && end - (previous?.at ?? end) > LONG_MS) || undefined,
    isUnprompted: (isAction && end - last.at > LONG_MS && !hadTraffic && !followsWindowEvent) || undefined,
    wasRestored: arrival?.extra.type === 'restore' || undefined,
  };
}

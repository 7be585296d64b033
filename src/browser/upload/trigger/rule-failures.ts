import type { LogEvent } from '../../../core/log/event.js';
import { loadOf } from '../../../core/log/order.js';
import { asContext } from '../outbox/unsent.js';

/** Once an overlay rule has changed a request, the later failures of that page load may follow from it, and do not count. */
export function withoutRuleFailures(history: LogEvent[]): LogEvent[] {
  const changedLoads = new Set<string | undefined>();
  return history.map((event) => {
    if (event.http?.rule) changedLoads.add(loadOf(event));
    return changedLoads.has(loadOf(event)) ? asContext(event) : event;
  });
}

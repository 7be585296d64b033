import type { LogEvent } from '../../../core/log/event.js';
import { asContext } from '../outbox/unsent.js';

const pageLoadOf = ({ id }: LogEvent): string | undefined => id.split('-')[0];

/** Once an overlay rule has changed a request, the later failures of that page load may follow from it, and do not count. */
export function withoutRuleFailures(history: LogEvent[]): LogEvent[] {
  const changedLoads = new Set<string | undefined>();
  return history.map((event) => {
    if (event.http?.rule) changedLoads.add(pageLoadOf(event));
    return changedLoads.has(pageLoadOf(event)) ? asContext(event) : event;
  });
}

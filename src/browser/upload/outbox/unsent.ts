import type { LogEvent } from '../../../core/log/event.js';
import { finalId, PENDING } from '../../../core/log/order.js';
import { ERR, INFO } from '../../../core/log/priorities.js';
import type { Report } from '../../../core/log/report.js';
import { isBreadcrumb } from '../trigger/breadcrumbs.js';
import { nameOf, type OutboxItem } from './outbox-item.js';

/** A failure counts once. In a later report it is only context, as a request in flight is. */
export function asContext(event: LogEvent): LogEvent {
  if (event.priority > ERR) return event;
  return { ...event, id: finalId(event) + PENDING, priority: INFO, priorityName: 'INFO' };
}

/**
 * What is left to send of an item, if anything. Delivered events are left out, except that breadcrumbs move to `earlier`.
 * Events that an older item still holds are left out too, as one of them may be why that item keeps failing.
 */
export function unsent(
  { metadata, report }: OutboxItem,
  delivered: Set<string>,
  carried: Set<string>,
): Report | undefined {
  if (delivered.has(nameOf(metadata))) return;
  const wasDelivered = (event: LogEvent) => delivered.has(event.id) || delivered.has(finalId(event));
  const events = report.events.filter((event) => !wasDelivered(event) && !carried.has(event.id));
  const earlier = report.events.filter((event) => wasDelivered(event) && isBreadcrumb(event)).map(asContext);
  // Someone who asked for a report was given its id. A part may have nothing but breadcrumbs or a recording.
  const isWanted =
    events.length > 0 ||
    report.reason === 'manual' ||
    (metadata.part !== '' && (earlier.length > 0 || !!report.screen));
  if (isWanted) return earlier.length ? { ...report, events, earlier } : { ...report, events };
}

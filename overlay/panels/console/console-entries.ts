import { countOf } from '../../../src/core/log/count.js';
import type { LogEvent } from '../../../src/core/log/event.js';
import { finalId } from '../../../src/core/log/order.js';
import { DEBUG, ERR, WARN } from '../../../src/core/log/priorities.js';
import type { Command, ViewState } from '../../state/view-state.js';
import { bodyText } from '../../platform/body-text.js';
import { readableUrl, unescapeJson } from '../../platform/decoded-text.js';
import { last } from '../../platform/last.js';

/** An event with the repeats that follow it, or a line that was typed. */
export type Entry = { key: string; timestamp: number; event: LogEvent; count: number } | Command;

export const toneOfPriority = (priority: number): string =>
  priority <= ERR ? 'error' : priority === WARN ? 'warn' : priority >= DEBUG ? 'dim' : 'plain';

/** A socket's ordinary frames are listed only in its request's Messages tab. */
export function isListed(
  { priority, source, frame, server }: LogEvent,
  filter: ViewState['consoleFilter'],
): boolean {
  if ((frame && priority > WARN) || server?.type === 'groupEnd') return false;
  return (
    (filter.priority >= DEBUG || priority <= filter.priority) && (!filter.source || source === filter.source)
  );
}

const detailsOf = ({ extra, error, server, http }: LogEvent) =>
  JSON.stringify([extra, error, server, http?.url]);

/** Everything about an event that the text filter reads. */
export const eventTexts = (event: LogEvent): string[] => [
  event.source,
  event.message,
  unescapeJson(detailsOf(event)),
  readableUrl(event.http?.url ?? ''),
];

const isRepeat = (a: LogEvent, b: LogEvent) =>
  a.message === b.message &&
  a.priority === b.priority &&
  a.source === b.source &&
  bodyText(a.http?.requestBody) === bodyText(b.http?.requestBody) &&
  bodyText(a.http?.responseBody) === bodyText(b.http?.responseBody) &&
  detailsOf(a) === detailsOf(b);

/** Events and commands in order of time. A run of equal events becomes one entry, which holds the last of them. */
export function toEntries(events: LogEvent[], commands: Command[]): Entry[] {
  const entries: Entry[] = [];
  let next = 0;
  for (const event of events) {
    while (next < commands.length && commands[next]!.timestamp <= event.timestamp) {
      entries.push(commands[next]!);
      next++;
    }
    const previous = last(entries);
    const count = countOf(event);
    if (previous && 'event' in previous && isRepeat(previous.event, event))
      Object.assign(previous, { event, count: previous.count + count });
    else entries.push({ key: finalId(event), timestamp: event.timestamp, event, count });
  }
  return entries.concat(commands.slice(next));
}

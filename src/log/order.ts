import type { LogEvent } from './event.js';

/** Ends the id of an event that stands in until the one with the plain id replaces it. */
export const PENDING = '.pending';

/** The id that an event has, or will have once it is no longer pending. */
export const finalId = ({ id }: LogEvent): string =>
  id.endsWith(PENDING) ? id.slice(0, -PENDING.length) : id;

/** Oldest first, each event once. Within one page load the counter decides, as the clock may have been set back. */
export function inOrder(events: LogEvent[]): LogEvent[] {
  const byId = new Map(events.map((event) => [event.id, event]));
  const latest = new Map<string | undefined, number>();
  for (const { id } of events) byId.delete(id + PENDING);
  return [...byId.values()]
    .map((event) => {
      const [load, counter = ''] = event.id.split('-');
      return { event, load, rank: parseInt(counter) };
    })
    .sort((a, b) => a.rank - b.rank)
    .map((entry) => {
      latest.set(entry.load, (entry.rank = Math.max(entry.event.timestamp, latest.get(entry.load) ?? 0)));
      return entry;
    })
    .sort((a, b) => a.rank - b.rank)
    .map(({ event }) => event);
}

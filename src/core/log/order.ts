import type { LogEvent } from './event.js';

/** Ends the id of an event that stands in until the one with the plain id replaces it. */
export const PENDING = '.pending';

/** The id that an event has, or will have once it is no longer pending. */
export const finalId = ({ id }: LogEvent): string =>
  id.endsWith(PENDING) ? id.slice(0, -PENDING.length) : id;

/** Oldest first, each event once. Within one page load the counter decides, as the clock may have been set back. */
export function inOrder(events: LogEvent[]): LogEvent[] {
  const byId = new Map(events.map((event) => [event.id, event]));
  for (const { id } of events) byId.delete(id + PENDING);
  const entries = [...byId.values()].map((event) => {
    const [load = '', counter = ''] = event.id.split('-');
    return { event, load, counter: parseInt(counter), time: event.timestamp };
  });

  // No event counts as earlier than one that its page load logged before it.
  const latestByLoad = new Map<string, number>();
  for (const entry of entries.sort((a, b) => a.counter - b.counter)) {
    entry.time = Math.max(entry.time, latestByLoad.get(entry.load) ?? 0);
    latestByLoad.set(entry.load, entry.time);
  }
  return entries.sort((a, b) => a.time - b.time).map(({ event }) => event);
}

/** The id of the page load that recorded an event. */
export const loadOf = ({ id }: Pick<LogEvent, 'id'>): string | undefined => id.split('-')[0];

export const isPageLoad = ({ source, extra }: LogEvent): boolean =>
  source === 'navigation' && extra.type === 'load';

/** When a request ended, or any other event happened, in epoch milliseconds. */
export const endOf = ({ timestamp, http }: LogEvent): number => timestamp + (http?.duration ?? 0);

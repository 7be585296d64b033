import type { LogEvent } from '../../core/log/event.js';
import { utf8Length } from '../../core/log/text.js';

/** Measuring takes time too: after this many events that were too large, the rest are not tried. */
const MAX_MISSES = 20;

const sizes = new WeakMap<LogEvent, number>();

/** An event's share of a report, with its comma. It never changes, so it is measured once. */
export function jsonBytes(event: LogEvent): number {
  const bytes = sizes.get(event) ?? utf8Length(JSON.stringify(event)) + 1;
  sizes.set(event, bytes);
  return bytes;
}

/** Returns a filter that accepts each event that still fits in `maxBytes`. */
export function fitsIn(maxBytes: number): (event: LogEvent) => boolean {
  let room = maxBytes;
  let misses = 0;
  return (event) => {
    if (misses >= MAX_MISSES) return false;
    const fits = jsonBytes(event) <= room;
    if (fits) room -= jsonBytes(event);
    else misses++;
    return fits;
  };
}

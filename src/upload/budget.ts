import type { LogEvent } from '../log/event.js';
import { utf8Length } from '../log/text.js';

/** Measuring takes time too: after this many events that were too large, the rest are not tried. */
const MAX_MISSES = 20;

const sizes = /* @__PURE__ */ new WeakMap<LogEvent, number>();

/** An event's share of a report. It never changes, so it is measured once. */
export function jsonBytes(event: LogEvent): number {
  if (!sizes.has(event)) sizes.set(event, utf8Length(JSON.stringify(event)) + 1);
  return sizes.get(event)!;
}

/** Returns a filter that accepts each event that still fits in `bytes`. */
export function fitsIn(bytes: number): (event: LogEvent) => boolean {
  let misses = 0;
  return (event) => {
    const size = misses < MAX_MISSES ? jsonBytes(event) : Infinity;
    const fits = size <= bytes;
    if (fits) bytes -= size;
    else misses++;
    return fits;
  };
}

import type { LogEvent } from '../../../src/core/log/event.js';
import { nullPrototype } from '../../../src/browser/platform/null-prototype.js';
import { isConnection } from '../../state/record/request-facts.js';

/** A pause this long ends a burst. */
const IDLE_MS = 2000;
/** Polling never pauses, so a burst also ends this long after its start. */
const MAX_BURST_MS = 10_000;
const MIN_SCALE_MS = 200;

/** Requests made together, which share a time axis. One axis for a record of days would show only dots. */
export interface Burst {
  start: number;
  end: number;
}

export function findBursts(events: LogEvent[]): Map<LogEvent, Burst> {
  const bursts = new Map<LogEvent, Burst>();
  let burst: Burst | undefined;
  for (const event of events) {
    const { http, timestamp } = event;
    if (!http) continue;
    if (!burst || timestamp > Math.min(burst.end + IDLE_MS, burst.start + MAX_BURST_MS)) {
      burst = { start: timestamp, end: timestamp };
    }
    burst.end = Math.max(burst.end, timestamp + (isConnection(http) ? 0 : http.duration));
    bursts.set(event, burst);
  }
  return bursts;
}

/** The place of a bar on an axis, as CSS. */
export function barStyle(
  offset: number,
  length: number,
  scale: number,
): { marginLeft: string; width: string } {
  const left = Math.min(offset / (scale || 1), 1) * 100;
  return nullPrototype({
    marginLeft: `${left}%`,
    width: `${Math.min((length / (scale || 1)) * 100, 100 - left)}%`,
  });
}

/** The axis grows by doubling, so that bars do not creep while a request is in flight. */
export const scaleOf = ({ start, end }: Burst): number =>
  MIN_SCALE_MS * 2 ** Math.ceil(Math.log2(Math.max((end - start) / MIN_SCALE_MS, 1)));

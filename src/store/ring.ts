/** An event as it is kept: its time, its size in UTF-8 and its JSON. */
export type Entry = [timestamp: number, bytes: number, json: string];
/** `oldest` is the first entry's time. */
export type Totals = [events: number, bytes: number, oldest?: number];

export interface RingLimits {
  /** Default: 5,000. */
  maxEvents: number;
  /** Of the events as JSON. Default: 20 MiB. */
  maxBytes: number;
  /** In milliseconds. Default: 7 days. */
  maxAge: number;
}

/** Whether the oldest entry has to go. */
export const isOver = ([events, bytes, oldest = 0]: Totals, limits: RingLimits): boolean =>
  events > limits.maxEvents || bytes > limits.maxBytes || oldest < Date.now() - limits.maxAge;

/** Removes entries from the front while `totals`, which it keeps up to date, are over a limit. Returns how many. */
export function dropOldest(entries: Entry[], totals: Totals, limits: RingLimits): number {
  let count = 0;
  for (const [timestamp, bytes] of entries) {
    totals[2] = timestamp;
    if (!isOver(totals, limits)) break;
    totals[0]--;
    totals[1] -= bytes;
    count++;
  }
  return entries.splice(0, count).length;
}

/** Removes and returns the first entries that fit in `maxBytes`, or else the first alone. */
export function takeFirst(entries: Entry[], maxBytes: number): Entry[] {
  const end = entries.findIndex(([, bytes], index) => (maxBytes -= bytes) < 0 && index);
  return entries.splice(0, end < 0 ? Infinity : end);
}

export function totalsOf(entries: Entry[]): Totals {
  return [entries.length, entries.reduce((sum, [, bytes]) => sum + bytes, 0), entries[0]?.[0]];
}

/** An event as it is kept: its time, its size in UTF-8 and its JSON. */
export type Entry = [timestamp: number, bytes: number, json: string];
export type Totals = [events: number, bytes: number];

export interface RingLimits {
  /** Default: 5,000. */
  maxEvents: number;
  /** Of the events as JSON. Default: 20 MiB. */
  maxBytes: number;
  /** In milliseconds. Default: 7 days. */
  maxAge: number;
}

/** Removes entries from the front while `totals`, which it keeps up to date, or their age is over a limit. */
export function dropOldest(entries: Entry[], totals: Totals, limits: RingLimits): number {
  const oldest = Date.now() - limits.maxAge;
  let count = 0;
  for (const [timestamp, bytes] of entries) {
    if (totals[0] <= limits.maxEvents && totals[1] <= limits.maxBytes && timestamp >= oldest) break;
    totals[0]--;
    totals[1] -= bytes;
    count++;
  }
  return entries.splice(0, count).length;
}

export function totalsOf(entries: Entry[]): Totals {
  return [entries.length, entries.reduce((sum, [, bytes]) => sum + bytes, 0)];
}

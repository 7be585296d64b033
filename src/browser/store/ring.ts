import type { RingLimits } from '../../core/config/store-options.js';

/** An event as it is kept. */
export interface Entry {
  timestamp: number;
  /** The size of `json` in UTF-8. */
  bytes: number;
  json: string;
}

export interface Totals {
  events: number;
  bytes: number;
  /** The first entry's time, where that is known. */
  oldest?: number;
}

/** Small enough to write or parse without a long task. Much smaller ones make a full record twice as slow to read. */
const MAX_BATCH_BYTES = 256 * 1024;

/** Whether the oldest entry has to go. */
export function isOver({ events, bytes, oldest = 0 }: Totals, limits: RingLimits): boolean {
  return events > limits.maxEvents || bytes > limits.maxBytes || oldest < Date.now() - limits.maxAge;
}

export function totalsOf(entries: Entry[]): Totals {
  let bytes = 0;
  for (const entry of entries) bytes += entry.bytes;
  return { events: entries.length, bytes, oldest: entries[0]?.timestamp };
}

export function sumOf(parts: Totals[]): Totals {
  const sum = { events: 0, bytes: 0, oldest: parts[0]?.oldest };
  for (const { events, bytes } of parts) {
    sum.events += events;
    sum.bytes += bytes;
  }
  return sum;
}

/** What is left of a record's first entries, and of its totals, when the oldest go until it is within the limits. */
export function withoutOldest(
  first: Entry[],
  whole: Totals,
  limits: RingLimits,
): { kept: Entry[]; totals: Totals } {
  const totals = { ...whole };
  let dropped = 0;
  for (const { timestamp, bytes } of first) {
    totals.oldest = timestamp;
    if (!isOver(totals, limits)) break;
    totals.events--;
    totals.bytes -= bytes;
    dropped++;
  }
  return { kept: first.slice(dropped), totals };
}

/** In order. An entry that is larger than a batch is one by itself. */
export function inBatches(entries: Entry[]): Entry[][] {
  const batches: Entry[][] = [];
  let batch: Entry[] = [];
  let room = 0;
  for (const entry of entries) {
    if (entry.bytes > room) {
      batch = [];
      batches.push(batch);
      room = MAX_BATCH_BYTES;
    }
    batch.push(entry);
    room -= entry.bytes;
  }
  return batches;
}

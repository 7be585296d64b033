import type { Filter } from '../writer.js';

/** Accepts a random share of events: `rate` is from 0 (none) to 1 (all, the default). */
export function sampleFilter({ rate = 1 }: { rate?: number } = {}): Filter {
  return () => Math.random() < rate;
}

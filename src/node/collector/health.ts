import type { Database } from './store/database.js';

/** The route is public, so test writes are limited to one in this interval. */
const PROBE_INTERVAL_MS = 1000;
/** A small write may succeed where a report does not, so a failed save makes the collector unhealthy for this long. */
const FAILURE_LIFE_MS = 30_000;

/** Knows whether reports can be stored, from how the last one went and from a write of its own. */
export function createHealth(db: Database): { noteSave(succeeded: boolean): void; canStore(): boolean } {
  let failedAt = -Infinity;
  let probe = { time: -Infinity, succeeded: true };
  return {
    noteSave(succeeded) {
      failedAt = succeeded ? -Infinity : performance.now();
    },
    canStore() {
      if (performance.now() - failedAt < FAILURE_LIFE_MS) return false;
      if (performance.now() - probe.time > PROBE_INTERVAL_MS)
        probe = { succeeded: db.canWrite(), time: performance.now() };
      return probe.succeeded;
    },
  };
}

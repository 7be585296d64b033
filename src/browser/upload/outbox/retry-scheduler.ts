import type { LogEvent } from '../../../core/log/event.js';
import { nameOf, oldestFirst, type ItemMetadata } from './outbox-item.js';

const FIRST_RETRY_MS = 1000;
const MAX_RETRY_MS = 60_000;
/** However long others have been failing, an item that was never tried waits no longer. */
const MAX_FIRST_TRY_MS = 4000;

/** What has become of an item in this page load. An item without one has not been tried. */
type Attempt = { metadata: ItemMetadata; eventIds: string[]; failures: number } & (
  | { state: 'sending' }
  | { state: 'failed'; why: string; notBefore: number }
  /** Trying again would not help, so it waits for the next page load. */
  | { state: 'parked'; why: string }
);

/** Decides which item goes next, and when. */
export interface RetryScheduler {
  next(queued: ItemMetadata[]): { metadata: ItemMetadata; dueAt: number } | undefined;
  sending(metadata: ItemMetadata): void;
  /** Notes what is in an item that is being sent. */
  carries(metadata: ItemMetadata, events: LogEvent[]): void;
  /** It is no longer in the outbox. */
  done(metadata: ItemMetadata): void;
  /** The receiver works, so nothing need wait on its account. */
  receiverIsUp(): void;
  failed(metadata: ItemMetadata, why: string): void;
  park(metadata: ItemMetadata, why: string): void;
  /** Ends every wait, as when the network is back. */
  retryNow(): void;
  isParked(metadata: ItemMetadata): boolean;
  why(metadata: ItemMetadata): string | undefined;
  /** The ids of the events in older items that have been tried and are still here. */
  carriedByOlder(metadata: ItemMetadata): Set<string>;
}

const backOffMs = (failures: number): number => Math.min(FIRST_RETRY_MS * 2 ** (failures - 1), MAX_RETRY_MS);

export function createRetryScheduler(): RetryScheduler {
  const attempts = new Map<string, Attempt>();
  /** The failures since the last success, of whichever items. They suggest that the receiver is down. */
  let outage: { failures: number; at: number; jitter: number } | undefined;

  const attemptAt = (metadata: ItemMetadata) => attempts.get(nameOf(metadata));
  const soFar = (metadata: ItemMetadata) => ({ metadata, eventIds: [], failures: 0, ...attemptAt(metadata) });

  function outageEndsAt(maxMs: number): number {
    return outage ? outage.at + Math.min(backOffMs(outage.failures), maxMs) * outage.jitter : 0;
  }

  function dueAt(metadata: ItemMetadata): number {
    const attempt = attemptAt(metadata);
    if (!attempt) return outageEndsAt(MAX_FIRST_TRY_MS);
    return attempt.state === 'failed' ? Math.max(attempt.notBefore, outageEndsAt(MAX_RETRY_MS)) : Infinity;
  }

  return {
    next(queued) {
      const names = new Set(queued.map(nameOf));
      for (const [name, { state }] of attempts)
        if (!names.has(name) && state !== 'sending') attempts.delete(name);
      const time = Date.now();
      const [first] = queued
        .map((metadata) => ({
          metadata,
          dueAt: Math.max(dueAt(metadata), time),
          failures: soFar(metadata).failures,
        }))
        .filter((one) => one.dueAt < Infinity)
        .sort((a, b) => a.dueAt - b.dueAt || a.failures - b.failures || oldestFirst(a.metadata, b.metadata));
      return first;
    },
    sending: (metadata) => attempts.set(nameOf(metadata), { ...soFar(metadata), state: 'sending' }),
    carries(metadata, events) {
      attempts.set(nameOf(metadata), {
        ...soFar(metadata),
        state: 'sending',
        eventIds: events.map(({ id }) => id),
      });
    },
    done(metadata) {
      attempts.delete(nameOf(metadata));
    },
    receiverIsUp: () => (outage = undefined),
    failed(metadata, why) {
      outage = { failures: (outage?.failures ?? 0) + 1, at: Date.now(), jitter: 1 + Math.random() / 2 };
      const failures = soFar(metadata).failures + 1;
      const notBefore = outage.at + backOffMs(failures) * outage.jitter;
      attempts.set(nameOf(metadata), { ...soFar(metadata), state: 'failed', why, failures, notBefore });
    },
    park: (metadata, why) => attempts.set(nameOf(metadata), { ...soFar(metadata), state: 'parked', why }),
    retryNow() {
      outage = undefined;
      for (const attempt of attempts.values()) if (attempt.state === 'failed') attempt.notBefore = 0;
    },
    isParked: (metadata) => attemptAt(metadata)?.state === 'parked',
    why(metadata) {
      const attempt = attemptAt(metadata);
      return attempt?.state === 'sending' ? undefined : attempt?.why;
    },
    carriedByOlder(metadata) {
      const older = [...attempts.values()].filter(
        (attempt) => attempt.metadata.timestamp < metadata.timestamp,
      );
      return new Set(older.flatMap(({ eventIds }) => eventIds));
    },
  };
}

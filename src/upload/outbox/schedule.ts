import type { LogEvent } from '../../log/event.js';
import { nameOf, oldestFirst, type Label } from './parcels.js';

const FIRST_RETRY_MS = 1000;
const MAX_RETRY_MS = 60_000;
/** However long others have been failing, a parcel that was never tried waits no longer. */
const MAX_FIRST_TRY_MS = 4000;

/** What has become of a parcel in this page load. One that is not known here is untried. */
type Attempt = { label: Label; eventIds: string[]; failures: number } & (
  | { state: 'sending' }
  | { state: 'failed'; why: string; notBefore: number }
  /** Trying again would not help, so it waits for the next page load. */
  | { state: 'set-aside'; why: string }
);

/** Decides which parcel goes next, and when. */
export interface Schedule {
  next(labels: Label[]): { label: Label; dueAt: number } | undefined;
  sending(label: Label): void;
  /** Notes what is in a parcel that is being sent. */
  carries(label: Label, events: LogEvent[]): void;
  /** It is no longer in the outbox. */
  done(label: Label): void;
  /** The receiver works, so nothing need wait on its account. */
  receiverIsUp(): void;
  failed(label: Label, why: string): void;
  setAside(label: Label, why: string): void;
  /** Ends every wait, as when the network is back. */
  hurry(): void;
  isSetAside(label: Label): boolean;
  why(label: Label): string | undefined;
  /** The ids of the events in older parcels that have been tried and are still here. */
  carriedByOlder(label: Label): Set<string>;
}

const backOffMs = (failures: number): number => Math.min(FIRST_RETRY_MS * 2 ** (failures - 1), MAX_RETRY_MS);

export function createSchedule(): Schedule {
  const attempts = new Map<string, Attempt>();
  /** The failures since the last success, of whichever parcels. They suggest that the receiver is down. */
  let outage: { failures: number; at: number; jitter: number } | undefined;

  const attemptAt = (label: Label) => attempts.get(nameOf(label));
  const soFar = (label: Label) => ({ label, eventIds: [], failures: 0, ...attemptAt(label) });

  function outageEndsAt(maxMs: number): number {
    return outage ? outage.at + Math.min(backOffMs(outage.failures), maxMs) * outage.jitter : 0;
  }

  function dueAt(label: Label): number {
    const attempt = attemptAt(label);
    if (!attempt) return outageEndsAt(MAX_FIRST_TRY_MS);
    return attempt.state === 'failed' ? Math.max(attempt.notBefore, outageEndsAt(MAX_RETRY_MS)) : Infinity;
  }

  return {
    next(labels) {
      const names = new Set(labels.map(nameOf));
      for (const [name, { state }] of attempts)
        if (!names.has(name) && state !== 'sending') attempts.delete(name);
      const time = Date.now();
      const [first] = labels
        .map((label) => ({ label, dueAt: Math.max(dueAt(label), time), failures: soFar(label).failures }))
        .filter((one) => one.dueAt < Infinity)
        .sort((a, b) => a.dueAt - b.dueAt || a.failures - b.failures || oldestFirst(a.label, b.label));
      return first;
    },
    sending: (label) => attempts.set(nameOf(label), { ...soFar(label), state: 'sending' }),
    carries(label, events) {
      attempts.set(nameOf(label), {
        ...soFar(label),
        state: 'sending',
        eventIds: events.map(({ id }) => id),
      });
    },
    done(label) {
      attempts.delete(nameOf(label));
    },
    receiverIsUp: () => (outage = undefined),
    failed(label, why) {
      outage = { failures: (outage?.failures ?? 0) + 1, at: Date.now(), jitter: 1 + Math.random() / 2 };
      const failures = soFar(label).failures + 1;
      const notBefore = outage.at + backOffMs(failures) * outage.jitter;
      attempts.set(nameOf(label), { ...soFar(label), state: 'failed', why, failures, notBefore });
    },
    setAside: (label, why) => attempts.set(nameOf(label), { ...soFar(label), state: 'set-aside', why }),
    hurry() {
      outage = undefined;
      for (const attempt of attempts.values()) if (attempt.state === 'failed') attempt.notBefore = 0;
    },
    isSetAside: (label) => attemptAt(label)?.state === 'set-aside',
    why(label) {
      const attempt = attemptAt(label);
      return attempt?.state === 'sending' ? undefined : attempt?.why;
    },
    carriedByOlder(label) {
      const older = [...attempts.values()].filter((attempt) => attempt.label.timestamp < label.timestamp);
      return new Set(older.flatMap(({ eventIds }) => eventIds));
    },
  };
}

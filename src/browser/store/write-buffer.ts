import type { RingLimits } from '../../core/config/store-options.js';
import { inBatches, totalsOf, withoutOldest, type Entry } from './ring.js';

/** The events that the database does not have yet. If it never takes them, this is the record, within the same limits. */
export interface WriteBuffer {
  add(entry: Entry): void;
  /** Adds entries that are older than the rest. */
  prepend(entries: Entry[]): void;
  /** Oldest first, those that are being written included. */
  all(): Entry[];
  /** How many entries nobody is writing yet. */
  waitingCount(): number;
  /** Takes the oldest of those, as many as make a batch. */
  startWrite(): Entry[];
  endWrite(batch: Entry[], result: 'stored' | 'failed'): void;
  /** True once after events were dropped as they waited. The stored ones, which are older, must then go too. */
  takeOverflow(): boolean;
  forgetBefore(timestamp: number): void;
}

export function createWriteBuffer(limits: RingLimits): WriteBuffer {
  const writing = new Set<Entry[]>();
  let waiting: Entry[] = [];
  let waitingBytes = 0;
  let hasOverflowed = false;

  function setWaiting(entries: Entry[]): void {
    waiting = entries;
    waitingBytes = totalsOf(entries).bytes;
  }

  function keepWithinLimits(): void {
    if (waiting.length <= limits.maxEvents && waitingBytes <= limits.maxBytes) return;
    const { kept, totals } = withoutOldest(waiting, { events: waiting.length, bytes: waitingBytes }, limits);
    waiting = kept;
    waitingBytes = totals.bytes;
    hasOverflowed = true;
  }

  function prepend(entries: Entry[]): void {
    setWaiting([...entries, ...waiting]);
    keepWithinLimits();
  }

  return {
    add(entry) {
      waiting.push(entry);
      waitingBytes += entry.bytes;
      keepWithinLimits();
    },
    prepend,
    all: () => [...writing, waiting].flat(),
    waitingCount: () => waiting.length,
    startWrite() {
      const [batch = []] = inBatches(waiting);
      setWaiting(waiting.slice(batch.length));
      writing.add(batch);
      return batch;
    },
    endWrite(batch, result) {
      const isStillWanted = writing.delete(batch);
      if (isStillWanted && result === 'failed') prepend(batch);
    },
    takeOverflow() {
      const had = hasOverflowed;
      hasOverflowed = false;
      return had;
    },
    forgetBefore(timestamp) {
      writing.clear();
      setWaiting(waiting.filter((entry) => entry.timestamp >= timestamp));
    },
  };
}

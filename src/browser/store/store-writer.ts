import type { RingLimits, StoreOptions } from '../../core/config/store-options.js';
import type { LogEvent } from '../../core/log/event.js';
import { inOrder } from '../../core/log/order.js';
import { utf8Length } from '../../core/log/text.js';
import type { Writer } from '../../core/log/writer.js';
import { sleep } from '../platform/clock.js';
import type { Database } from '../platform/database.js';
import type { EffectScope } from '../platform/effect-scope.js';
import { createWriteBuffer } from './write-buffer.js';
import { clearBatches, readBatches } from './batches.js';
import { watchOtherTabs, type OtherTabs } from './other-tabs.js';
import { inBatches, type Entry } from './ring.js';
import { createFlusher } from './flusher.js';

export const DEFAULT_MAX_AGE_MS = 7 * 24 * 3600 * 1000;

export interface StoreWriter extends Writer, Pick<OtherTabs, 'checkForClear' | 'onClear'> {
  flush(): Promise<void>;
  shutdown(): Promise<void>;
  /** The kept events of this origin, oldest first; with `count`, only that many of the latest. */
  events(count?: number): Promise<LogEvent[]>;
  clear(): Promise<void>;
  /** Gives `listener` each event that any tab stores from now on, until the returned function is called. */
  follow(listener: (event: LogEvent) => void): () => void;
}

/** A damaged entry costs only itself. */
function eventsOf(entries: Entry[]): LogEvent[] {
  return entries.flatMap(({ json }) => {
    try {
      const event = JSON.parse(json) as LogEvent;
      return typeof event.id === 'string' ? event : [];
    } catch {
      return [];
    }
  });
}

/** Gathers batches, newest first, until a limit is reached. Another tab may not have trimmed the record yet. */
function gatherLatest({ maxEvents, maxBytes, maxAge }: RingLimits) {
  const oldestTime = Date.now() - maxAge;
  const batches: LogEvent[][] = [];
  let count = 0;
  let bytes = 0;
  return {
    take(entries: Entry[]): 'next' | 'stop' {
      const fitting: Entry[] = [];
      for (const entry of [...entries].reverse()) {
        count++;
        bytes += entry.bytes;
        if (count <= maxEvents && bytes <= maxBytes && entry.timestamp >= oldestTime) fitting.push(entry);
      }
      batches.push(eventsOf(fitting));
      return count < maxEvents && bytes < maxBytes ? 'next' : 'stop';
    },
    events: () => inOrder(batches.flat().reverse()),
  };
}

/** The ring buffer. Events wait in memory until the database has them, and stay there, within the limits, if it never does. */
export function createStoreWriter(
  scope: EffectScope,
  database: Database,
  options: StoreOptions,
): StoreWriter {
  const { maxEvents = 5000, maxBytes = 20 * 1024 * 1024, maxAge = DEFAULT_MAX_AGE_MS } = options;
  const limits = { maxEvents, maxBytes, maxAge };
  const buffer = createWriteBuffer(limits);
  const otherTabs = watchOtherTabs(scope, database);
  /** The record was emptied at this time, but the database was down. */
  let unsavedClearAt: number | undefined;

  async function saveClear(): Promise<void> {
    if (unsavedClearAt === undefined) return;
    const { ok } = await clearBatches(database, unsavedClearAt);
    if (ok) unsavedClearAt = undefined;
  }
  // Ahead of the flusher's listener, which would otherwise store newer events only for them to be cleared.
  database.onRecovery(saveClear);
  const flusher = createFlusher(scope, database, buffer, limits);
  otherTabs.onClear(buffer.forgetBefore);

  return {
    write(event) {
      const json = JSON.stringify(event);
      const bytes = utf8Length(json);
      if (bytes > maxBytes) return scope.reportError('An event larger than store.maxBytes was not kept');
      buffer.add({ timestamp: event.timestamp, bytes, json });
      flusher.flushSoon();
    },
    flush: flusher.save,
    shutdown: () => flusher.save().then(scope.stop),
    async events(count = maxEvents) {
      await flusher.save();
      const latest = gatherLatest({ ...limits, maxEvents: Math.min(count, maxEvents) });
      for (const entries of inBatches(buffer.all()).reverse()) {
        if (latest.take(entries) === 'stop') return latest.events();
        await sleep(0);
      }
      await readBatches(database, ({ entries }) => latest.take(entries));
      return latest.events();
    },
    clear() {
      unsavedClearAt = Date.now();
      otherTabs.clearedHere(unsavedClearAt);
      flusher.forgetRecovered();
      buffer.forgetBefore(Infinity);
      return saveClear();
    },
    checkForClear: otherTabs.checkForClear,
    onClear: otherTabs.onClear,
    follow: (listener) => otherTabs.follow((entries) => eventsOf(entries).forEach(listener)),
  };
}

import type { LogEvent } from '../log/event.js';
import { inOrder } from '../log/order.js';
import { utf8Length } from '../log/text.js';
import type { Writer } from '../log/writer.js';
import { pause } from '../page/clock.js';
import type { Database } from '../page/database.js';
import type { Page } from '../page/page.js';
import { createBacklog } from './backlog.js';
import { clearBatches, readBatches } from './batches.js';
import { watchOtherTabs, type OtherTabs } from './other-tabs.js';
import { inBatches, type Entry, type RingLimits, type StoreOptions } from './ring.js';
import { createSaver } from './saver.js';

export interface StoreWriter extends Writer, Pick<OtherTabs, 'noticeClear' | 'onClear'> {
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
export function createStoreWriter(page: Page, database: Database, options: StoreOptions): StoreWriter {
  const { maxEvents = 5000, maxBytes = 20 * 1024 * 1024, maxAge = 7 * 24 * 3600 * 1000 } = options;
  const limits = { maxEvents, maxBytes, maxAge };
  const backlog = createBacklog(limits);
  const otherTabs = watchOtherTabs(page, database);
  /** The record was emptied at this time, but the database was down. */
  let unsavedClearAt: number | undefined;

  async function saveClear(): Promise<void> {
    if (unsavedClearAt === undefined) return;
    const { ok } = await clearBatches(database, unsavedClearAt);
    if (ok) unsavedClearAt = undefined;
  }
  // Ahead of the saver's listener, which would otherwise store newer events only for them to be cleared.
  database.onRecovery(saveClear);
  const saver = createSaver(page, database, backlog, limits);
  otherTabs.onClear(backlog.forgetBefore);

  return {
    write(event) {
      const json = JSON.stringify(event);
      const bytes = utf8Length(json);
      if (bytes > maxBytes) return page.fault('An event larger than store.maxBytes was not kept');
      backlog.add({ timestamp: event.timestamp, bytes, json });
      saver.saveSoon();
    },
    flush: saver.save,
    shutdown: () => saver.save().then(page.stop),
    async events(count = maxEvents) {
      await saver.save();
      const latest = gatherLatest({ ...limits, maxEvents: Math.min(count, maxEvents) });
      for (const entries of inBatches(backlog.all()).reverse()) {
        if (latest.take(entries) === 'stop') return latest.events();
        await pause(0);
      }
      await readBatches(database, ({ entries }) => latest.take(entries));
      return latest.events();
    },
    clear() {
      unsavedClearAt = Date.now();
      otherTabs.clearedHere(unsavedClearAt);
      saver.forgetRecovered();
      backlog.forgetBefore(Infinity);
      return saveClear();
    },
    noticeClear: otherTabs.noticeClear,
    onClear: otherTabs.onClear,
    follow: (listener) => otherTabs.follow((entries) => eventsOf(entries).forEach(listener)),
  };
}

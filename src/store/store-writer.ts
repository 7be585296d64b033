import type { LogEvent } from '../log/event.js';
import { inOrder } from '../log/order.js';
import { utf8Length } from '../log/text.js';
import type { Writer } from '../log/writer.js';
import { pause } from '../page/clock.js';
import { noDatabase, type Database } from '../page/database.js';
import type { Page } from '../page/page.js';
import { addBatch, clearBatches, needsTrim, readBatches, trimBatches } from './batches.js';
import { stash, takeStash } from './exit-stash.js';
import { dropOldest, takeFirst, totalsOf, type Entry, type RingLimits, type Totals } from './ring.js';

export type StoreOptions = Partial<RingLimits>;

export interface StoreWriter extends Required<Writer> {
  /** The kept events of this origin, oldest first; with `atLeast`, it may stop once it has that many of the latest. */
  events(atLeast?: number): Promise<LogEvent[]>;
  clear(): Promise<void>;
}

const WRITE_DELAY_MS = 300;
/** Small enough to write or parse without a long task. Much smaller ones make a full record twice as slow to read. */
const MAX_BATCH_BYTES = 256 * 1024;
const STASHED_BATCHES = 8;
/** How far back a stashed event is looked for, in case its write did finish. */
const RECENT_BATCHES = 20;

/** The ring buffer. Events wait in memory until the database has them, and stay there, within the limits, if it never does. */
export function createStoreWriter(page: Page, database: Database, options: StoreOptions): StoreWriter {
  const { maxEvents = 5000, maxBytes = 20 * 1024 * 1024, maxAge = 7 * 24 * 3600 * 1000 } = options;
  const limits = { maxEvents, maxBytes, maxAge };
  let waiting: Entry[] = [];
  let totals: Totals = [0, 0];
  /** Events were dropped while they waited, so the stored ones, which are older, must go too. */
  let overflowed = false;
  const writing = new Set<Entry[]>();
  const isDurable = database !== noDatabase;
  const stashed = new Map((isDurable ? takeStash() : []).map((entry) => [entry[2], entry]));
  let batchesToSearch = RECENT_BATCHES;
  // Either way this opens the connection, which a write at the last moment could not wait for.
  let saving: Promise<unknown> = stashed.size
    ? readBatches(database, dropStored).then(restoreStashed)
    : database([], Boolean);

  function dropStored(batch: Entry[]): boolean {
    for (const [, , json] of batch) stashed.delete(json);
    return stashed.size > 0 && --batchesToSearch > 0;
  }

  function setWaiting(entries: Entry[]): void {
    totals = totalsOf((waiting = entries));
  }

  function restoreStashed(): void {
    setWaiting([...stashed.values(), ...waiting]);
    stashed.clear();
  }

  /** Resolves to the ledger, or to nothing if the batch is waiting again. */
  async function saveBatch(): Promise<Totals[] | undefined> {
    const batch = takeFirst(waiting, MAX_BATCH_BYTES);
    setWaiting(waiting);
    writing.add(batch);
    const adding = addBatch(database, batch, overflowed);
    overflowed = false;
    let ledger = await adding;
    if (!ledger) {
      // The disk may be full: make room, and try once more.
      await trimBatches(database, limits, 0.5);
      if (writing.has(batch)) ledger = await addBatch(database, batch);
    }
    if (writing.delete(batch) && !ledger) {
      setWaiting(batch.concat(waiting));
      dropOldest(waiting, totals, limits);
    }
    return ledger;
  }

  function flush(): Promise<unknown> {
    return (saving = saving.then(async () => {
      // Only what waits now, or a busy page would keep this from ever resolving.
      const last = waiting.at(-1)!;
      let ledger;
      while (waiting.includes(last) && (ledger = await saveBatch()));
      if (ledger && !page.leaving && needsTrim(ledger, limits)) await trimBatches(database, limits);
    }));
  }

  function saveAllNow(): void {
    restoreStashed();
    while (waiting.length) saving = Promise.all([saving, saveBatch()]);
    if (isDurable) stash([...writing].slice(-STASHED_BATCHES).flat());
  }

  const flushSoon = page.soon(flush, WRITE_DELAY_MS);
  page.onHide(() => (page.leaving ? saveAllNow() : flush()));
  page.listen('pageshow', () => isDurable && takeStash());

  return {
    write(event) {
      const json = JSON.stringify(event);
      const bytes = utf8Length(json);
      if (bytes > maxBytes) return page.fault('An event larger than store.maxBytes was not kept');
      waiting.push([event.timestamp, bytes, json]);
      totals[0]++;
      totals[1] += bytes;
      if (totals[0] > maxEvents || totals[1] > maxBytes) overflowed = dropOldest(waiting, totals, limits) > 0;
      if (page.leaving) saveAllNow();
      else flushSoon();
    },
    flush,
    shutdown: () => flush().then(page.stop),
    async events(atLeast = Infinity) {
      await flush();
      const oldest = Date.now() - maxAge;
      const events: LogEvent[] = [];
      let bytes = 0;
      const take = (newestFirst: Entry[]) =>
        newestFirst.every(([timestamp, size, json]) => {
          const fits = events.length < Math.min(maxEvents, atLeast) && (bytes += size) <= maxBytes;
          if (fits && timestamp >= oldest) events.push(JSON.parse(json) as LogEvent);
          return fits;
        });
      const inMemory = [...writing, waiting].flat().reverse();
      while (take(takeFirst(inMemory, MAX_BATCH_BYTES)) && inMemory.length) await pause(0);
      await readBatches(database, (batch) => take(batch.reverse()));
      return inOrder(events.reverse());
    },
    async clear() {
      setWaiting([]);
      writing.clear();
      stashed.clear();
      await clearBatches(database);
    },
  };
}

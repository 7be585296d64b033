import type { LogEvent } from '../log/event.js';
import { inOrder } from '../log/order.js';
import { utf8Length } from '../log/text.js';
import type { Writer } from '../log/writer.js';
import { noDatabase, type Database } from '../page/database.js';
import { pause, type Page } from '../page/page.js';
import { addBatch, clearBatches, readBatches, trimBatches } from './batches.js';
import { stash, takeStash } from './exit-stash.js';
import { dropOldest, totalsOf, type Entry, type RingLimits, type Totals } from './ring.js';

export type StoreOptions = Partial<RingLimits>;

export interface StoreWriter extends Required<Writer> {
  /** The kept events of this origin, oldest first; with `atLeast`, it may stop once it has that many of the latest. */
  events(atLeast?: number): Promise<LogEvent[]>;
  clear(): Promise<void>;
}

const WRITE_DELAY_MS = 300;
const AGE_CHECK_INTERVAL_MS = 60_000;
/** Small enough to write, read or parse one without a long task. */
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
  let ageChecked = 0;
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

  function restoreStashed(): void {
    totals = totalsOf((waiting = [...stashed.values(), ...waiting]));
    stashed.clear();
  }

  function nextBatch(): Entry[] {
    let bytes = 0;
    const end = waiting.findIndex(([, size], index) => (bytes += size) > MAX_BATCH_BYTES && index);
    const batch = waiting.splice(0, end < 0 ? Infinity : end);
    totals = totalsOf(waiting);
    return batch;
  }

  async function saveBatch(): Promise<unknown> {
    const batch = nextBatch();
    const replacesAll = overflowed;
    overflowed = false;
    writing.add(batch);
    const saved =
      (await addBatch(database, batch, replacesAll)) ??
      // The disk may be full: make room, and try once more.
      (await trimBatches(database, limits, false, 0.5).then(
        () => writing.has(batch) && addBatch(database, batch),
      ));
    if (writing.delete(batch) && !saved) {
      totals = totalsOf((waiting = batch.concat(waiting)));
      dropOldest(waiting, totals, limits);
    }
    return saved;
  }

  function flush(): Promise<unknown> {
    return (saving = saving.then(async () => {
      // Only what waits now, or a busy page would keep this from ever resolving.
      let left = waiting.length && Math.ceil((2 * totals[1]) / MAX_BATCH_BYTES);
      let saved;
      while (left-- && waiting.length && (saved = await saveBatch()));
      if (!saved || page.leaving) return;
      const checksAge = Math.abs(Date.now() - ageChecked) > Math.min(AGE_CHECK_INTERVAL_MS, maxAge);
      if (checksAge) ageChecked = Date.now();
      await trimBatches(database, limits, checksAge);
    }));
  }

  function saveAllNow(): void {
    const batches = [];
    restoreStashed();
    while (waiting.length) batches.push(saveBatch());
    saving = Promise.all([saving, ...batches]);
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
      if (dropOldest(waiting, totals, { ...limits, maxAge: Infinity })) overflowed = true;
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
      const take = (batch: Entry[]) =>
        [...batch].reverse().every(([timestamp, size, json]) => {
          const fits = events.length < Math.min(maxEvents, atLeast) && (bytes += size) <= maxBytes;
          if (fits && timestamp >= oldest) events.push(JSON.parse(json) as LogEvent);
          return fits;
        });
      const inMemory = [...writing, waiting].flat();
      for (let end = inMemory.length, pauseAt = MAX_BATCH_BYTES; end && take([inMemory[--end]!]);) {
        if (bytes > pauseAt) await pause(0).then(() => (pauseAt += 4 * MAX_BATCH_BYTES));
      }
      await readBatches(database, take);
      return inOrder(events.reverse());
    },
    async clear() {
      totals = totalsOf((waiting = []));
      writing.clear();
      stashed.clear();
      await clearBatches(database);
    },
  };
}

// The record in the database. The store named `ledger` holds totals. Its rows add up to the size of all batches, so
// that no tab has to read the batches to know that.
import type { RingLimits } from '../../core/config/store-options.js';
import type { Transaction } from '../platform/database-schema.js';
import type { Database, Outcome } from '../platform/database.js';
import { isOver, sumOf, totalsOf, withoutOldest, type Entry, type Totals } from './ring.js';
import { entriesIn, entryRow, totalsIn, totalsRow } from './rows.js';

/** After `continue`, Chromium reads ever more batches ahead in one task, which only suits small ones. */
const MAX_READ_AHEAD_BATCH_BYTES = 32 * 1024;
/** Each write reads the whole ledger, so a longer one is summed into one row. */
const MAX_LEDGER_ROWS = 30;
/** In the `state` store: when the record was last emptied. */
const CLEARED_KEY = 'cleared';

export interface Batch {
  key: IDBValidKey;
  entries: Entry[];
}

export interface Added {
  key: IDBValidKey;
  /** With the new batch in it. Absent if it is damaged. */
  ledger?: Totals[];
}

const emptyRecord = (transaction: Transaction) => [
  transaction.objectStore('batches').clear(),
  transaction.objectStore('ledger').clear(),
];

export function addBatch(
  database: Database,
  entries: Entry[],
  { replacesAll = false } = {},
): Promise<Outcome<Added>> {
  return database.write(['batches', 'ledger'], async (transaction) => {
    const ledger = transaction.objectStore('ledger');
    const [, key, , rows] = await Promise.all([
      Promise.all(replacesAll ? emptyRecord(transaction) : []),
      transaction.objectStore('batches').add(entries.map(entryRow)),
      ledger.add(totalsRow(totalsOf(entries))),
      ledger.getAll(),
    ]);
    return { key, ledger: totalsIn(rows) };
  });
}

export function needsTrim({ ledger }: Added, limits: RingLimits): boolean {
  return !ledger || ledger.length > MAX_LEDGER_ROWS || isOver(sumOf(ledger), limits);
}

async function countBatches(transaction: Transaction, progress: () => void): Promise<Totals> {
  const parts: Totals[] = [];
  for (
    let cursor = await transaction.objectStore('batches').openCursor();
    cursor;
    cursor = await cursor.advance(1)
  ) {
    parts.push(totalsOf(entriesIn(cursor.value)));
    progress();
  }
  return sumOf(parts);
}

/** Drops the oldest events of every tab until the rest are within the limits, and within `share` of their bytes now. */
export function trimBatches(database: Database, limits: RingLimits, share = 1): Promise<Outcome<void>> {
  return withRepair(database, () =>
    database.update(['batches', 'ledger'], async (transaction, progress) => {
      const ledger = transaction.objectStore('ledger');
      const rows = totalsIn(await ledger.getAll());
      let totals = rows ? sumOf(rows) : await countBatches(transaction, progress);
      const tighter = { ...limits, maxBytes: Math.min(limits.maxBytes, totals.bytes * share) };
      let cursor = await transaction.objectStore('batches').openCursor();
      for (; cursor; cursor = await cursor.advance(1)) {
        const entries = entriesIn(cursor.value);
        const rest = withoutOldest(entries, totals, tighter);
        totals = rest.totals;
        if (rest.kept.length) {
          if (rest.kept.length < entries.length) await cursor.update(rest.kept.map(entryRow));
          break;
        }
        await cursor.delete();
        progress();
      }
      await Promise.all([ledger.clear(), ledger.add(totalsRow(cursor ? totals : totalsOf([])))]);
    }),
  );
}

/** Visits the batches newest first, each in a task of its own, until `visit` says to stop. */
export function readBatches(
  database: Database,
  visit: (batch: Batch) => 'next' | 'stop',
): Promise<Outcome<void>> {
  // A second try goes on from where the first one failed.
  let unvisited: IDBKeyRange | undefined;
  return withRepair(database, () =>
    database.read(['batches'], async (transaction, progress) => {
      let cursor = await transaction.objectStore('batches').openCursor(unvisited, 'prev');
      while (cursor) {
        const entries = entriesIn(cursor.value);
        if (visit({ key: cursor.key, entries }) === 'stop') return;
        unvisited = IDBKeyRange.upperBound(cursor.key, true);
        progress();
        cursor = await (totalsOf(entries).bytes > MAX_READ_AHEAD_BATCH_BYTES
          ? cursor.advance(1)
          : cursor.continue());
      }
    }),
  );
}

/** Runs `work`, and if it meets a batch that cannot be read, runs it again without the damaged ones. */
async function withRepair(database: Database, work: () => Promise<Outcome<void>>): Promise<Outcome<void>> {
  const outcome = await work();
  if (outcome.ok || outcome.failure !== 'unreadable') return outcome;
  const keys = await database.read(['batches'], (transaction) =>
    transaction.objectStore('batches').getAllKeys(),
  );
  if (!keys.ok) return keys;
  const damaged: IDBValidKey[] = [];
  for (const key of keys.value) {
    // A failed read aborts its transaction, so each has its own.
    const read = await database.read(['batches'], (transaction) =>
      transaction.objectStore('batches').get(key),
    );
    if (!read.ok && read.failure === 'unreadable') damaged.push(key);
  }
  await database.update(['batches', 'ledger'], async (transaction, progress) => {
    const ledger = transaction.objectStore('ledger');
    await Promise.all(damaged.map((key) => transaction.objectStore('batches').delete(key)));
    const totals = await countBatches(transaction, progress);
    await Promise.all([ledger.clear(), ledger.add(totalsRow(totals))]);
  });
  if (damaged.length) database.reportError('Part of the stored record was damaged, and is gone');
  return work();
}

export function clearBatches(database: Database, at: number): Promise<Outcome<unknown>> {
  return database.write(['batches', 'ledger', 'state'], (transaction) =>
    Promise.all([...emptyRecord(transaction), transaction.objectStore('state').put(at, CLEARED_KEY)]),
  );
}

/** When any tab last emptied the record, or 0. */
export async function lastClearedAt(database: Database): Promise<number> {
  const mark = await database.read(['state'], (transaction) =>
    transaction.objectStore('state').get(CLEARED_KEY),
  );
  return mark.ok && typeof mark.value === 'number' ? mark.value : 0;
}

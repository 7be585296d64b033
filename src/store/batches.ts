import { resultOf, type Database } from '../page/database.js';
import { dropOldest, isOver, totalsOf, type Entry, type RingLimits, type Totals } from './ring.js';

/** The ledger's rows add up to the totals of all batches, so that no tab has to read those to know their size. */
const STORES = ['batches', 'ledger'];
const MAX_READ_AHEAD_BATCH_BYTES = 32 * 1024;
/** Each write reads the whole ledger, so a longer one is summed into one row. */
const MAX_LEDGER_ROWS = 30;

const sumOf = (rows: Totals[]): Totals => rows.reduce((a, b) => [a[0] + b[0], a[1] + b[1], a[2]]);

/**
 * Resolves to the ledger with the batch in it, or to nothing if that was not stored. It waits for no read, so that it
 * can finish after the page is gone.
 */
export async function addBatch(
  database: Database,
  batch: Entry[],
  replacesAll?: boolean,
): Promise<Totals[] | undefined> {
  const request = await database(STORES, (batches, ledger) => {
    if (replacesAll) for (const store of [batches, ledger]) store.clear();
    batches.add(batch);
    ledger.add(totalsOf(batch));
    return ledger.getAll() as IDBRequest<Totals[]>;
  });
  return request?.result;
}

export const needsTrim = (ledger: Totals[], limits: RingLimits): boolean =>
  ledger.length > MAX_LEDGER_ROWS || isOver(sumOf(ledger), limits);

/** Drops the oldest events of every tab until the rest are within the limits, and within `share` of their bytes now. */
export function trimBatches(database: Database, limits: RingLimits, share = 1): Promise<unknown> {
  return database(STORES, async (batches, ledger) => {
    const totals = sumOf([[0, 0], ...((await resultOf(ledger.getAll())) as Totals[])]);
    const maxBytes = Math.min(limits.maxBytes, totals[1] * share);
    const request = batches.openCursor();
    for (let cursor; (cursor = await resultOf(request)); cursor.advance(1)) {
      const batch = cursor.value as Entry[];
      const dropped = dropOldest(batch, totals, { ...limits, maxBytes });
      if (batch.length) {
        if (dropped) cursor.update(batch);
        break;
      }
      cursor.delete();
    }
    ledger.clear();
    ledger.add(totals);
  });
}

/** Visits the batches newest first, each in a task of its own, until `visit` returns false. */
export function readBatches(database: Database, visit: (batch: Entry[]) => boolean): Promise<unknown> {
  return database(
    ['batches'],
    async (batches) => {
      const request = batches.openCursor(null, 'prev');
      for (let cursor; (cursor = await resultOf(request)) && visit(cursor.value as Entry[]);) {
        // After `continue`, Chromium reads ever more batches ahead in one task, which only suits small ones.
        if (totalsOf(cursor.value as Entry[])[1] > MAX_READ_AHEAD_BATCH_BYTES) cursor.advance(1);
        else cursor.continue();
      }
    },
    'readonly',
  );
}

export function clearBatches(database: Database): Promise<unknown> {
  return database(STORES, (...stores) => stores.map((store) => store.clear()));
}

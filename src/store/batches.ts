import { unwrap } from 'idb';
import type { Database } from '../page/database.js';
import { dropOldest, totalsOf, type Entry, type RingLimits, type Totals } from './ring.js';

/** The ledger's rows add up to the totals of all batches, so that no tab has to read those to know their size. */
const STORES = ['batches', 'ledger'];
const MAX_READ_AHEAD_BATCH_BYTES = 32 * 1024;

/** Reads nothing first, so that it can finish after the page is gone. */
export function addBatch(
  database: Database,
  batch: Entry[],
  replacesAll?: boolean,
): Promise<true | undefined> {
  return database(STORES, (transaction) => {
    const plain = unwrap(transaction);
    if (replacesAll) for (const name of STORES) plain.objectStore(name).clear();
    plain.objectStore('batches').add(batch);
    plain.objectStore('ledger').add(totalsOf(batch));
    return true as const;
  });
}

/**
 * Drops the oldest events of every tab until the rest are within the limits, and within `share` of their bytes now.
 * Only the events themselves tell their age, so without `checksAge` none is read unless another limit is passed.
 */
export function trimBatches(
  database: Database,
  limits: RingLimits,
  checksAge: boolean,
  share = 1,
): Promise<unknown> {
  return database(STORES, async (transaction) => {
    const ledger = transaction.objectStore('ledger');
    const totals = ((await ledger.getAll()) as Totals[]).reduce((a, b) => [a[0] + b[0], a[1] + b[1]], [0, 0]);
    const maxBytes = Math.min(limits.maxBytes, totals[1] * share);
    const isOver = checksAge || totals[0] > limits.maxEvents || totals[1] > maxBytes;
    let cursor = isOver ? await transaction.objectStore('batches').openCursor() : null;
    while (cursor) {
      const batch = cursor.value as Entry[];
      if (!dropOldest(batch, totals, { ...limits, maxBytes })) break;
      await (batch.length ? cursor.update(batch) : cursor.delete());
      cursor = batch.length ? null : await cursor.continue();
    }
    await Promise.all([ledger.clear(), ledger.add(totals)]);
  });
}

/** Visits the batches newest first, each in a task of its own, until `visit` returns false. */
export function readBatches(database: Database, visit: (batch: Entry[]) => boolean): Promise<unknown> {
  return database(
    ['batches'],
    async (transaction) => {
      let cursor = await transaction.objectStore('batches').openCursor(null, 'prev');
      while (cursor && visit(cursor.value as Entry[])) {
        // After `continue`, Chromium reads ever more batches ahead in one task, which only suits small ones.
        const [, bytes] = totalsOf(cursor.value as Entry[]);
        cursor = await (bytes > MAX_READ_AHEAD_BATCH_BYTES ? cursor.advance(1) : cursor.continue());
      }
    },
    'readonly',
  );
}

export function clearBatches(database: Database): Promise<unknown> {
  return database(STORES, (transaction) =>
    Promise.all(STORES.map((name) => transaction.objectStore(name).clear())),
  );
}

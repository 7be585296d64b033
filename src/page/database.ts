import { openDB, type IDBPDatabase, type IDBPTransaction } from 'idb';
import { within, type Page } from './page.js';

/** docs/formats.md describes what these hold. A change to any of them needs a new version and a migration. */
const NAME = 'glowbug';
const VERSION = 1;
const STORES = ['batches', 'ledger', 'outbox', 'state'];

/** Safari has let `open` hang with no event at all. */
const OPEN_DEADLINE_MS = 2000;
const WORK_DEADLINE_MS = 5000;
/** After a failure, work fails at once for this long, so that nothing waits on a broken database twice. */
const RETRY_AFTER_MS = 10_000;

export type Transaction = IDBPTransaction<unknown, string[], 'readwrite'>;

/**
 * Runs `work` in one transaction, and resolves to its result once that is stored, or to nothing if it could not be.
 * Work that returns no promise is committed in the same call, so it lasts even when the page is going away.
 * With no stores it only connects.
 */
export type Database = <Result>(
  stores: string[],
  work: (transaction: Transaction) => Result | Promise<Result>,
  mode?: 'readonly',
) => Promise<Result | undefined>;

export const noDatabase: Database = async () => undefined;

export function createDatabase(page: Page): Database {
  let connection: IDBPDatabase | undefined;
  let opening: Promise<IDBPDatabase> | undefined;
  let retryAt = 0;

  function close(): void {
    // Also one that opens after its deadline, or it would block other tabs.
    void opening?.then((late) => late.close(), Boolean);
    connection = opening = undefined;
  }
  // After the writers' own listeners. An open connection can keep a page out of the back/forward cache.
  page.later(() => page.onHide((event) => event.persisted && close()), 0);
  page.onStop(close);

  async function inTime<Result>(ms: number, work: Promise<Result>): Promise<Result> {
    return (await within(ms, work)) ?? Promise.reject(new Error('No answer'));
  }

  return async (stores, work, mode) => {
    if (performance.now() < retryAt || page.stopped) return;
    try {
      const database = (connection ??= await inTime(
        OPEN_DEADLINE_MS,
        (opening ??= openDB(NAME, VERSION, {
          upgrade: (fresh) => STORES.map((name) => fresh.createObjectStore(name, { autoIncrement: true })),
          blocking: close,
          terminated: close,
        })),
      ));
      if (!stores.length) return;
      const transaction = database.transaction(stores, mode ?? 'readwrite') as Transaction;
      // Handled before any work can throw, or its rejection would reach the page.
      transaction.done.catch(Boolean);
      const result = work(transaction);
      if (!(result as Promise<unknown>)?.then) transaction.commit?.();
      return (await inTime(WORK_DEADLINE_MS, Promise.all([result, transaction.done])))[0];
    } catch (error) {
      page.fault(`IndexedDB failed, so the record goes on in memory (${error})`);
      // A full disk is for the caller to make room on.
      if ((error as Error | null)?.name !== 'QuotaExceededError')
        retryAt = performance.now() + RETRY_AFTER_MS;
      close();
    }
  };
}

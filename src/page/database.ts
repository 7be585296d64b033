import { now, within } from './clock.js';
import type { Page } from './page.js';

/** docs/formats.md describes what these hold. A change to any of them needs a new version and a migration. */
const NAME = 'glowbug';
const VERSION = 1;
const STORES = ['batches', 'ledger', 'outbox', 'state'];

/** Safari has let `open` hang with no event at all. */
const OPEN_DEADLINE_MS = 2000;
const WORK_DEADLINE_MS = 5000;
/** After a failure, work fails at once for this long, so that nothing waits on a broken database twice. */
const RETRY_AFTER_MS = 10_000;

/**
 * Runs `work` on the named stores in one transaction, and resolves to its result once that is stored, or to nothing if
 * it could not be. Work that returns no promise is committed in the same call, so it lasts even when the page is going
 * away. With no stores it only connects.
 */
export type Database = <Result>(
  stores: string[],
  work: (first: IDBObjectStore, second: IDBObjectStore) => Result | Promise<Result>,
  mode?: IDBTransactionMode,
) => Promise<Result | undefined>;

export const noDatabase: Database = async () => undefined;

/** A request's next result. A wrapper library would take 5% of the recorder's size budget. */
export const resultOf = <Result>(request: IDBRequest<Result>): Promise<Result> =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

export function createDatabase(page: Page): Database {
  let connection: IDBDatabase | undefined;
  let opening: Promise<IDBDatabase> | undefined;
  let retryAt = 0;

  async function open(): Promise<IDBDatabase> {
    const request = indexedDB.open(NAME, VERSION);
    request.onupgradeneeded = () =>
      STORES.map((name) => request.result.createObjectStore(name, { autoIncrement: true }));
    return Object.assign(await resultOf(request), { onversionchange: close, onclose: close });
  }

  function close(): void {
    // Also one that opens after its deadline, or it would block other tabs.
    void opening?.then((late) => late.close(), Boolean);
    connection = opening = undefined;
  }
  // After the writers' own listeners. An open connection can keep a page out of the back/forward cache.
  page.later(() => page.onHide((event) => event.persisted && close()), 0);
  page.onStop(close);

  return async (stores, work, mode = 'readwrite') => {
    if (now() < retryAt || page.stopped) return;
    try {
      connection ??= await within(OPEN_DEADLINE_MS, (opening ??= open()));
      if (!stores.length) return;
      const transaction = connection.transaction(stores, mode);
      const result = work(
        ...(stores.map((name) => transaction.objectStore(name)) as Parameters<typeof work>),
      );
      if (!(result as Promise<unknown>)?.then) transaction.commit?.();
      const stored = new Promise((resolve, reject) => {
        transaction.oncomplete = resolve;
        transaction.onabort = () => reject(transaction.error);
      });
      return (await within(WORK_DEADLINE_MS, Promise.all([result, stored])))[0];
    } catch (error) {
      page.fault(`IndexedDB failed, so the record goes on in memory (${error})`);
      // A full disk is for the caller to make room on.
      if ((error as Error | null)?.name !== 'QuotaExceededError') retryAt = now() + RETRY_AFTER_MS;
      close();
    }
  };
}

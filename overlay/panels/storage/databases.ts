import { withTimeout } from '../../../src/browser/platform/timeout.js';

const MAX_RECORDS = 100;
/** Opening waits for as long as an upgrade in any tab is blocked. */
const PATIENCE_MS = 5000;

export interface StoreContent {
  count: number;
  /** The first of them, in the order of their keys. */
  records: { key: IDBValidKey; value: unknown }[];
}

function resultOf<Result>(request: IDBRequest<Result>): Promise<Result> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = (event) => {
      // Firefox would report it to the page as uncaught.
      event.preventDefault();
      reject(request.error ?? new Error('The browser gave no reason.'));
    };
  });
}

/** Holds the database only while `read` runs, so that the page's own upgrades are never blocked for long. */
function reading<Result>(
  name: string,
  read: (database: IDBDatabase) => Result | Promise<Result>,
): Promise<Result> {
  return withTimeout(PATIENCE_MS, async () => {
    const request = indexedDB.open(name);
    let isMissing = false;
    // Without a version, only a database that does not exist needs an upgrade. Aborting leaves it so.
    request.onupgradeneeded = () => {
      isMissing = true;
      request.transaction?.abort();
    };
    const database = await resultOf(request).catch((error: unknown) => {
      throw isMissing ? new Error('There is no such database.') : error;
    });
    try {
      return await read(database);
    } finally {
      database.close();
    }
  });
}

/** Nothing in a browser that cannot list them, as Firefox before 126. */
export async function databaseNames(): Promise<string[] | undefined> {
  if (!indexedDB.databases) return undefined;
  const databases = await withTimeout(PATIENCE_MS, () => indexedDB.databases());
  return databases.flatMap(({ name }) => name ?? []).sort();
}

export const readOutline = (name: string): Promise<{ version: number; stores: string[] }> =>
  reading(name, ({ version, objectStoreNames }) => ({ version, stores: [...objectStoreNames] }));

export const readStore = (name: string, storeName: string): Promise<StoreContent> =>
  reading(name, async (database) => {
    const store = database.transaction(storeName).objectStore(storeName);
    const [count, keys, values] = await Promise.all([
      resultOf(store.count()),
      resultOf(store.getAllKeys(null, MAX_RECORDS)),
      resultOf<unknown[]>(store.getAll(null, MAX_RECORDS)),
    ]);
    return { count, records: keys.map((key, index) => ({ key, value: values[index] })) };
  });

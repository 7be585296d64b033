import { deleteDB, openDB, type IDBPDatabase, type IDBPTransaction } from 'idb';

/** docs/formats.md describes what these hold. A change to any of them needs a new version and a migration. */
export const RECORDER_DATABASE = 'glowbug';
const VERSION = 1;
export const STORES = ['batches', 'ledger', 'outbox', 'state'] as const;

export type StoreName = (typeof STORES)[number];

/** Any script of the origin can write to the database, so each reader checks what it finds. */
type Schema = Record<StoreName, { key: IDBValidKey; value: unknown }>;
export type Connection = IDBPDatabase<Schema>;
export type Transaction<Mode extends IDBTransactionMode = 'readwrite'> = IDBPTransaction<
  Schema,
  StoreName[],
  Mode
>;

function open(database: string, onLost: () => void): Promise<Connection> {
  return openDB<Schema>(database, VERSION, {
    upgrade(created) {
      for (const name of STORES) created.createObjectStore(name, { autoIncrement: true });
    },
    blocking: onLost,
    terminated: onLost,
  });
}

/** A store can only be added under a new version, so the database is made again with what the other stores held. */
async function rebuild(damaged: Connection, onLost: () => void): Promise<Connection> {
  const survivors = await Promise.all(
    STORES.filter((name) => damaged.objectStoreNames.contains(name)).map(async (name) => ({
      name,
      keys: await damaged.getAllKeys(name),
      values: await damaged.getAll(name),
    })),
  );
  damaged.close();
  await deleteDB(damaged.name);
  const rebuilt = await open(damaged.name, onLost);
  for (const { name, keys, values } of survivors) {
    await Promise.all(keys.map((key, index) => rebuilt.put(name, values[index], key)));
  }
  return rebuilt;
}

/** `onLost` is called when the browser has closed the connection, or another tab needs it closed. */
export async function connect(database: string, onLost: () => void): Promise<Connection> {
  const connection = await open(database, onLost);
  const isWhole = STORES.every((name) => connection.objectStoreNames.contains(name));
  return isWhole ? connection : rebuild(connection, onLost);
}

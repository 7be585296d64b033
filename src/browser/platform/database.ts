import { ignore } from '../../core/log/ignore.js';
import { startTimer } from './clock.js';
import {
  connect,
  RECORDER_DATABASE,
  STORES,
  type Connection,
  type StoreName,
  type Transaction,
} from './database-schema.js';
import { withTimeout } from './timeout.js';
import type { OnError, EffectScope } from './effect-scope.js';

/** Safari has let `open` hang with no event at all. */
const OPEN_DEADLINE_MS = 2000;
const WORK_DEADLINE_MS = 5000;
const FIRST_PROBE_MS = 500;
const MAX_PROBE_MS = 8000;
/** No event says that there is room again. */
const RETRY_WHEN_FULL_MS = 8000;
/** What engines call a value whose file is gone or corrupt. */
const UNREADABLE = /^(NotReadable|NotFound|Data|Unknown)Error$/;

/** On `full` the caller should make room, and on `unreadable` it should look for the damaged value. */
export type Failure = 'unavailable' | 'full' | 'unreadable';
export type Outcome<Value> = { ok: true; value: Value } | { ok: false; failure: Failure };

/** It must await every request that it makes. Work that may take seconds calls `progress` as it goes. */
type Work<Mode extends IDBTransactionMode, Value> = (
  transaction: Transaction<Mode>,
  progress: () => void,
) => Promise<Value>;

/** Each call is one transaction, and resolves when that is over. None rejects, and none waits on storage that is down. */
export interface Database {
  name: string;
  /** False for `noDatabase`. */
  isDurable: boolean;
  read<Value>(stores: StoreName[], work: Work<'readonly', Value>): Promise<Outcome<Value>>;
  update<Value>(stores: StoreName[], work: Work<'readwrite', Value>): Promise<Outcome<Value>>;
  /** For work that makes all its requests at once, and so can be finished after the page is gone. It may run twice. */
  write<Value>(stores: StoreName[], work: Work<'readwrite', Value>): Promise<Outcome<Value>>;
  /** Work that failed may succeed now: storage was down and works again, or was full a while ago. */
  onRecovery(listener: () => unknown): void;
  /** Logs a diagnostic. */
  reportError: OnError;
}

type State =
  | { name: 'closed' }
  | { name: 'opening'; opening: Promise<Connection> }
  | { name: 'open'; connection: Connection }
  /** Work fails at once, until a probe succeeds. */
  | { name: 'down' };

const UNAVAILABLE = { ok: false, failure: 'unavailable' } as const;
const unavailable = () => Promise.resolve(UNAVAILABLE);

export const noDatabase: Database = {
  name: '',
  isDurable: false,
  read: unavailable,
  update: unavailable,
  write: unavailable,
  onRecovery: ignore,
  reportError: ignore,
};

/** False if the transaction is over already, or is being committed. */
function tryAbort(transaction: { abort(): void }): boolean {
  try {
    transaction.abort();
    return true;
  } catch {
    return false;
  }
}

/** A transaction that is late or has failed halfway is aborted, so that it can be tried again without being stored twice. */
async function complete<Mode extends IDBTransactionMode, Value>(
  transaction: Transaction<Mode>,
  work: Work<Mode, Value>,
): Promise<Value> {
  // For work that throws at once; otherwise it is awaited below.
  transaction.done.catch(ignore);
  try {
    const [value] = await withTimeout(WORK_DEADLINE_MS, (progress) =>
      Promise.all([work(transaction, progress), transaction.done]),
    );
    return value;
  } catch (error) {
    tryAbort(transaction);
    throw error;
  }
}

function failureOf(error: unknown, readsValues: boolean): Failure {
  const name = (error as Error | null)?.name ?? '';
  if (name === 'QuotaExceededError') return 'full';
  return readsValues && UNREADABLE.test(name) ? 'unreadable' : 'unavailable';
}

/** Connects at once, since a write during unload could not wait for that. */
export function createDatabase(scope: EffectScope, name = RECORDER_DATABASE): Database {
  const recoveryListeners: (() => unknown)[] = [];
  /** One for each write that is under way. */
  const restarts = new Set<() => void>();
  let state: State = { name: 'closed' };
  let probeMs = FIRST_PROBE_MS;
  const notifyRecoverySoon = scope.throttled(notifyRecovery, RETRY_WHEN_FULL_MS);

  function close(): void {
    if (state.name === 'open') state.connection.close();
    if (state.name !== 'down') state = { name: 'closed' };
  }

  async function openInTime(): Promise<Connection> {
    const opening = connect(name, close);
    try {
      return await withTimeout(OPEN_DEADLINE_MS, () => opening);
    } catch (error) {
      // One that opens late would block other tabs.
      opening.then((late) => late.close(), ignore);
      throw error;
    }
  }

  async function open(): Promise<Connection> {
    if (state.name === 'opening') return state.opening;
    const mine: State = { name: 'opening', opening: openInTime() };
    state = mine;
    const connection = await mine.opening;
    if (state === mine) state = { name: 'open', connection };
    // It was closed meanwhile, so it lasts only for the work that has waited for it.
    else startTimer(0, () => connection.close());
    return connection;
  }

  function goDown(error: unknown): typeof UNAVAILABLE {
    scope.reportError(`IndexedDB failed, so the record goes on in memory (${String(error)})`);
    if (state.name !== 'down') probeSoon();
    close();
    state = { name: 'down' };
    return UNAVAILABLE;
  }

  function probeSoon(): void {
    scope.setTimeout(() => probe().catch(probeSoon), probeMs);
    probeMs = Math.min(probeMs * 2, MAX_PROBE_MS);
  }

  async function probe(): Promise<void> {
    const connection = await openInTime();
    try {
      await complete(connection.transaction([...STORES], 'readwrite'), (all) =>
        all.objectStore('state').count(),
      );
    } finally {
      connection.close();
    }
    state = { name: 'closed' };
    notifyRecovery();
  }

  function notifyRecovery(): void {
    for (const listener of recoveryListeners) scope.setTimeout(listener, 0);
  }

  function waitForRoom(error: unknown): void {
    scope.reportError(`IndexedDB is full, so the record goes on in memory (${String(error)})`);
    notifyRecoverySoon();
  }

  async function run<Value>(
    work: (connection: Connection) => Promise<Value>,
    { readsValues }: { readsValues: boolean },
  ): Promise<Outcome<Value>> {
    if (state.name === 'down' || scope.isStopped) return UNAVAILABLE;
    let connection: Connection;
    try {
      connection = state.name === 'open' ? state.connection : await open();
    } catch (error) {
      return goDown(error);
    }
    try {
      const value = await work(connection);
      if (!readsValues) probeMs = FIRST_PROBE_MS;
      return { ok: true, value };
    } catch (error) {
      const failure = failureOf(error, readsValues);
      if (failure === 'unavailable') return goDown(error);
      if (failure === 'full') waitForRoom(error);
      // Safari also says UnknownError when it has lost the connection.
      else close();
      return { ok: false, failure };
    }
  }

  /**
   * A transaction commits by itself only once its requests have succeeded, and a page that is gone never gets those
   * events. So during unload a write is committed at once, and one that was under way is made again. Not at other
   * times, because a committed transaction cannot be aborted when it is late.
   */
  function write<Value>(
    connection: Connection,
    stores: StoreName[],
    work: Work<'readwrite', Value>,
  ): Promise<Value> {
    const transaction = connection.transaction(stores, 'readwrite');
    const completing = complete(transaction, work);
    if (scope.isUnloading) {
      transaction.commit?.();
      return completing;
    }
    let secondTry: Promise<Value> | undefined;
    function restart(): void {
      if (tryAbort(transaction)) secondTry = write(connection, stores, work);
      // It is awaited below, once the first try has failed.
      secondTry?.catch(ignore);
    }
    restarts.add(restart);
    return completing.catch(() => secondTry ?? completing).finally(() => restarts.delete(restart));
  }

  open().catch(goDown);
  scope.listen('pagehide', () => restarts.forEach(scope.guard));
  // After the writers' own listeners. An open connection can keep a page out of the back/forward cache.
  scope.setTimeout(
    () => scope.listen('pagehide', (event: PageTransitionEvent) => (event.persisted ? close() : undefined)),
    0,
  );
  scope.onStop(close);

  return {
    name,
    isDurable: true,
    read: (stores, work) =>
      run((connection) => complete(connection.transaction(stores, 'readonly'), work), { readsValues: true }),
    update: (stores, work) =>
      run((connection) => complete(connection.transaction(stores, 'readwrite'), work), { readsValues: true }),
    write: (stores, work) => run((connection) => write(connection, stores, work), { readsValues: false }),
    onRecovery: (listener) => recoveryListeners.push(listener),
    reportError: scope.reportError,
  };
}

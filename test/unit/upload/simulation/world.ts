// One origin's tabs, storage and receiver, with a clock that only the simulation moves.
import { setMaxListeners } from 'node:events';
import { IDBFactory } from 'fake-indexeddb';
import 'fake-indexeddb/auto';

const realTurn = () => new Promise((resolve) => setImmediate(resolve));

/** mulberry32. */
export function seeded(seed) {
  return () => {
    seed = (seed + 0x6d2b79f5) | 0;
    let mixed = Math.imul(seed ^ (seed >>> 15), 1 | seed);
    mixed = (mixed + Math.imul(mixed ^ (mixed >>> 7), 61 | mixed)) ^ mixed;
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
}

let time = 0;
let timers = new Map();
let lastTimer = 0;

/** Loads the writers with timers that run on the simulation's clock. The recorder takes them as it loads. */
export async function loadWriters() {
  const virtual = {
    setTimeout(action, ms) {
      timers.set(++lastTimer, { at: time + ms, action });
      return lastTimer;
    },
    clearTimeout: (timer) => timers.delete(timer),
  };
  // The names under which Zone.js keeps the natives, which the recorder prefers.
  for (const name of Object.keys(virtual)) globalThis[`__zone_symbol__${name}`] = virtual[name];
  const modules = await Promise.all([
    import('../../../../src/browser/platform/effect-scope.js'),
    import('../../../../src/browser/platform/database.js'),
    import('../../../../src/browser/upload/upload-writer.js'),
    import('../../../../src/browser/store/store-writer.js'),
  ]);
  return Object.assign({}, ...modules);
}

/** Transactions and requests that have not answered yet. */
let openWork = 0;

function count(prototype, method, endings) {
  const native = prototype[method];
  prototype[method] = function (...args) {
    const work = native.apply(this, args);
    let isOpen = true;
    openWork++;
    for (const type of endings) {
      work.addEventListener(type, () => {
        if (isOpen) openWork--;
        isOpen = false;
      });
    }
    return work;
  };
}
count(IDBDatabase.prototype, 'transaction', ['complete', 'abort']);
count(IDBFactory.prototype, 'open', ['success', 'error']);

/** Transactions that do not start. Others queue behind them, so no work can be waited for. */
const stalled = new Set();

export function stall(transaction) {
  transaction._start = () => {};
  stalled.add(transaction);
  transaction.addEventListener('abort', () => stalled.delete(transaction));
  return transaction;
}

export function resumeStalled() {
  for (const transaction of stalled) {
    delete transaction._start;
    transaction.db._rawDatabase.processTransactions();
  }
  stalled.clear();
}

/** Lets at most `turns` turns of the event loop pass, or fewer if all work is done. */
export async function work(turns = Infinity) {
  for (let quiet = 0; quiet < 2 && turns > 0; turns--) {
    await realTurn();
    quiet = openWork && !stalled.size ? 0 : quiet + 1;
  }
}

export async function advance(ms, isDone = () => false) {
  const end = time + ms;
  for (await work(); !isDone(); await work()) {
    const [id, next] = [...timers].reduce(
      (first, one) => (one[1].at < first[1].at ? one : first),
      [0, { at: Infinity }],
    );
    if (next.at > end) break;
    time = Math.max(time, next.at);
    timers.delete(id);
    next.action();
  }
  if (!isDone()) time = end;
}

export const wait = (ms) => new Promise((resolve) => globalThis.__zone_symbol__setTimeout(resolve, ms));

class SessionStorage {
  getItem(key) {
    return this[key] ?? null;
  }
  setItem(key, value) {
    this[key] = value;
  }
  removeItem(key) {
    delete this[key];
  }
}

/** There is one window for all tabs, so this is for a tab that is alone. */
export function firePageHide() {
  document.hidden = true;
  dispatchEvent(new Event('pagehide'));
  document.hidden = false;
}

/** Starts from nothing, with all chance drawn from `random`. */
export function reset(random) {
  time = 1_800_000_000_000;
  timers = new Map();
  Date.now = () => time;
  Math.random = random;
  crypto.getRandomValues = (bytes) => bytes.map(() => random() * 256);
  globalThis.indexedDB = new IDBFactory();
  globalThis.sessionStorage = new SessionStorage();
  globalThis.document = Object.assign(new EventTarget(), { hidden: false });
  const window = new EventTarget();
  setMaxListeners(0, window);
  for (const name of ['addEventListener', 'removeEventListener', 'dispatchEvent'])
    globalThis[name] = window[name].bind(window);
  Object.defineProperty(globalThis, 'navigator', {
    value: { onLine: true, userAgent: '' },
    configurable: true,
  });
}

// A report's life, with the real uploader and database code. SEED=7 runs one seed again, and SEEDS=2000 runs more.
import assert from 'node:assert/strict';
import { mock, test } from 'node:test';
import { anEvent } from '../../../support/uploads.js';
import {
  advance,
  firePageHide,
  loadWriters,
  reset,
  resumeStalled,
  seeded,
  stall,
  wait,
  work,
} from './world.js';

const { createEffectScope, createDatabase, createUploadWriter, createStoreWriter } = await loadWriters();
const URL = 'https://reports.example/';
const never = new Promise(() => {});
const response = (status, init) => new Response(null, { status, ...init });

/** What the receiver can do with an upload. `keep` has it arrive. */
const RECEIVERS = {
  takes: (keep) => (keep(), response(204)),
  drops: () => Promise.reject(new TypeError('Failed to fetch')),
  takesAndDropsTheAnswer: (keep) => (keep(), Promise.reject(new TypeError('Failed to fetch'))),
  takesSlowly: (keep) => wait(8000).then(() => (keep(), response(204))),
  stalls: () => never,
  fails: () => response(503),
  asksForAPause: () => response(429, { headers: { 'retry-after': '30' } }),
  refuses: () => response(403),
  redirects: () => Object.defineProperty(response(200), 'redirected', { value: true }),
  takesOnlySmallOnes: (keep, bytes) => (bytes > 3000 ? response(413) : RECEIVERS.takes(keep)),
};

/** What storage can do with a transaction or a request to open it. */
const STORAGES = {
  works: (proceed) => proceed(),
  fails() {
    throw new DOMException('Connection lost', 'UnknownError');
  },
  isFull: (proceed, mode) => {
    if (mode === 'readwrite') throw new DOMException('Full', 'QuotaExceededError');
    return proceed();
  },
  aborts(proceed, mode) {
    const transaction = proceed();
    // As the engine does it, which unlike a script can also abort one that is committing.
    if (mode) queueMicrotask(() => transaction._abort('UnknownError'));
    return transaction;
  },
  hangs: (proceed, mode) => (mode ? stall(proceed()) : new IDBOpenDBRequest()),
};

let storage = 'works';
for (const [prototype, method] of [
  [IDBDatabase.prototype, 'transaction'],
  [IDBFactory.prototype, 'open'],
]) {
  const native = prototype[method];
  prototype[method] = function (...args) {
    return STORAGES[storage](() => native.apply(this, args), method === 'transaction' && args[1]);
  };
}

/** The ids of the events in the stored outbox, read past whatever storage is doing to the tabs. */
function waiting() {
  const databases = indexedDB._databases.get('glowbug');
  const records = databases?.rawObjectStores.get('outbox')?.records.values() ?? [];
  return new Set([...records].flatMap(({ value }) => value.events.map(({ id }) => id)));
}

async function simulate(seed) {
  const random = seeded(seed);
  const pick = (list) => list[Math.floor(random() * list.length)];
  reset(random);
  const arrived = new Set();
  /** Failures that must arrive. One is excused only if its tab dies before storage has had a chance to take it. */
  const owed = new Set();
  const tabs = new Set();
  let receiver = 'takes';
  storage = 'works';

  function openTab() {
    const tab = { unsafe: new Set(), isDead: false, faults: [] };
    const scope = createEffectScope((fault) => tab.faults.push(fault));
    globalThis.fetch = async (_, { body }) => {
      if (tab.isDead) return never;
      const keep = () => JSON.parse(body).events.forEach(({ id }) => arrived.add(id));
      const response = await RECEIVERS[receiver](keep, body.length);
      return tab.isDead ? never : response;
    };
    const uploader = createUploadWriter(scope, createDatabase(scope), { url: URL });
    tabs.add(Object.assign(tab, { scope, uploader }));
    return tab;
  }

  function fail(tab) {
    for (let count = random() * 4; count > 1; count--)
      tab.uploader.write(anEvent({ extra: { filler: 'x'.repeat(1500) } }));
    const failure = anEvent({ priority: 3, timestamp: Date.now() });
    tab.uploader.write(failure);
    tab.unsafe.add(failure.id);
    owed.add(failure.id);
  }

  async function kill(tab) {
    const stored = waiting();
    for (const id of tab.unsafe) if (!stored.has(id) && !arrived.has(id)) owed.delete(id);
    tab.isDead = true;
    tab.scope.stop();
    tabs.delete(tab);
    assert.deepEqual(
      tab.faults.filter((fault) => typeof fault !== 'string'),
      [],
      'nothing throws',
    );
  }

  /** Unlike a crash, this excuses nothing: the tab's next page takes over, whatever storage is doing. */
  async function navigate(tab) {
    firePageHide();
    const { unsafe } = tab;
    tab.unsafe = new Set();
    await kill(tab);
    openTab().unsafe = unsafe;
  }

  /** After half a minute of working storage, whatever a tab holds has to be on disk or delivered. */
  async function rest() {
    storage = 'works';
    resumeStalled();
    await advance(30_000);
    const stored = waiting();
    for (const id of owed) assert.ok(arrived.has(id) || stored.has(id), `${id} neither arrived nor waits`);
    for (const tab of tabs) tab.unsafe.clear();
  }

  const moves = [
    () => tabs.size < 3 && openTab(),
    () => fail(pick([...tabs]) ?? openTab()),
    () => fail(pick([...tabs]) ?? openTab()),
    () => tabs.size && kill(pick([...tabs])),
    () => tabs.size === 1 && navigate(...tabs),
    () => (receiver = pick(Object.keys(RECEIVERS))),
    () => (storage = pick(['works', 'works', ...Object.keys(STORAGES)])),
    () => advance(random() * 3000),
    // Part of the way into a delivery, so that the next move lands amid its transactions.
    () => (pick([...tabs])?.uploader.flush(), work(random() * 30)),
    () => random() < 0.3 && rest(),
  ];
  for (let move = 0; move < 40; move++) await pick(moves)();

  await rest();
  for (const tab of tabs) await kill(tab);
  receiver = 'takes';
  const last = openTab();
  const missing = () => [...owed].filter((id) => !arrived.has(id));
  await advance(120_000, () => !missing().length);
  assert.deepEqual(missing(), [], 'each arrives once all is well');
  await kill(last);
  return owed.size;
}

test('each report arrives or still waits, whatever tabs, storage and the receiver do', async () => {
  const { SEED, SEEDS = 100 } = process.env;
  const seeds = SEED ? [+SEED] : Array.from({ length: +SEEDS }, (_, index) => index + 1);
  let reports = 0;
  for (const seed of seeds) {
    reports += await simulate(seed).catch((cause) => {
      throw new Error(`Run it again with SEED=${seed}: ${cause.message}`, { cause });
    });
  }
  assert.ok(SEED || reports > seeds.length * 3, `only ${reports} failures were followed`);
});

test('a report that the outbox has no room for is dropped with a diagnostic', async () => {
  reset(seeded(1));
  storage = 'works';
  globalThis.fetch = async () => response(503);
  const faults = [];
  const scope = createEffectScope((fault) => faults.push(fault));
  const uploader = createUploadWriter(scope, createDatabase(scope), { url: URL });
  uploader.write(anEvent({ priority: 3 }));
  await advance(1000);
  assert.equal(waiting().size, 1);
  const aWeekOn = Date.now() + 7 * 24 * 3600_000;
  Date.now = () => aWeekOn;
  await Promise.all([uploader.flush(), advance(1000)]);
  scope.stop();
  assert.deepEqual(
    [waiting().size, faults],
    [0, ['The outbox is over its limits, so its oldest reports were dropped']],
  );
});

test('events that met full storage are saved once there is room, and retries cost no stored event', async () => {
  reset(seeded(1));
  storage = 'works';
  const scope = createEffectScope(() => {});
  const store = createStoreWriter(scope, createDatabase(scope), {});
  const storedCount = () =>
    [...indexedDB._databases.get('glowbug').rawObjectStores.get('batches').records.values()].flatMap(
      ({ value }) => value,
    ).length;
  for (let count = 0; count < 64; count++) store.write(anEvent());
  await advance(1000);

  // Deleting still works, as it does in a browser.
  const full = mock.method(IDBObjectStore.prototype, 'add', function (...args) {
    if (this.name === 'batches') throw new DOMException('Full', 'QuotaExceededError');
    return this.put(...args);
  });
  store.write(anEvent());
  await advance(1000);
  const kept = storedCount();
  assert.ok(kept > 16 && kept < 64, `${kept} were kept`);
  await advance(60_000);
  assert.equal(storedCount(), kept);

  full.mock.restore();
  await advance(10_000);
  scope.stop();
  assert.equal(storedCount(), kept + 1);
});

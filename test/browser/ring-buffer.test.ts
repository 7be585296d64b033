import { expect } from 'chai';
import fc from 'fast-check';
import { createDatabase, noDatabase } from '../../src/browser/platform/database.js';
import { createEffectScope } from '../../src/browser/platform/effect-scope.js';
import { readBatches } from '../../src/browser/store/batches.js';
import { createStoreWriter } from '../../src/browser/store/store-writer.js';

const bytesOf = (event) => new Blob([JSON.stringify(event)]).size;

/** The model: the longest run of the latest events that is within both limits. */
function latest(events, { maxEvents, maxBytes }) {
  let bytes = 0;
  return events
    .slice(-maxEvents)
    .reverse()
    .filter((event) => (bytes += bytesOf(event)) <= maxBytes)
    .reverse();
}

const limits = fc.record({
  maxEvents: fc.integer({ min: 1, max: 25 }),
  maxBytes: fc.integer({ min: 600, max: 5000 }),
});
const turns = fc.array(
  fc.record({
    tab: fc.nat(2),
    messages: fc.array(fc.string({ unit: 'binary', maxLength: 60, size: 'max' }), { maxLength: 12 }),
  }),
  { maxLength: 8 },
);

describe('the ring buffer keeps exactly the latest events that fit', () => {
  for (const isDurable of [true, false]) {
    it(isDurable ? 'in IndexedDB, whichever tab writes' : 'in memory', () =>
      fc.assert(
        fc.asyncProperty(limits, turns, async (options, steps) => {
          const faults = [];
          const scope = createEffectScope((fault) => faults.push(fault));
          const connect = () => (isDurable ? createDatabase(scope) : noDatabase);
          const tabs = Array.from({ length: isDurable ? 3 : 1 }, () =>
            createStoreWriter(scope, connect(), options),
          );
          await tabs[0].clear();
          const written = [];
          for (const { tab, messages } of steps) {
            const store = tabs[tab % tabs.length];
            for (const message of messages) {
              store.write(
                written[written.push({ id: `load-${written.length}`, timestamp: Date.now(), message }) - 1],
              );
            }
            await store.flush();
          }
          const kept = await tabs[0].events();
          const stored = [];
          await readBatches(connect(), ({ entries }) => {
            stored.unshift(...entries.map(({ json }) => JSON.parse(json)));
            return 'next';
          });
          scope.stop();

          expect(kept).to.eql(latest(written, options));
          expect(stored).to.eql(isDurable ? kept : []);
          expect(faults).to.eql([]);
        }),
        { seed: 20260101, numRuns: 25, endOnFailure: true, includeErrorInReport: true },
      ),
    );
  }
});

describe('a stored record', () => {
  const event = (n, timestamp = Date.now()) => ({ id: `load-${n}`, timestamp, message: 'x'.repeat(10_000) });
  let scope, database, store;
  const storedBatches = async () => {
    const batches = [];
    await readBatches(database, ({ entries }) => {
      batches.unshift(entries);
      return 'next';
    });
    return batches;
  };
  beforeEach(() => {
    scope = createEffectScope((fault) => expect.fail(`${fault}`));
    database = createDatabase(scope);
    store = createStoreWriter(scope, database, { maxAge: 60_000 });
    return store.clear();
  });
  afterEach(() => scope.stop());

  it('is in batches of at most 256 KiB, in order', async () => {
    const written = Array.from({ length: 120 }, (_, n) => event(n));
    written.forEach(store.write);
    await store.flush();
    const batches = await storedBatches();
    expect(batches.flat().map(({ json }) => JSON.parse(json))).to.eql(written);
    for (const batch of batches) expect(batch.length).to.be.at.most(26);
  });

  it('keeps a short ledger that adds up, however many writes there are', async () => {
    for (let n = 0; n < 70; n++) {
      store.write(event(n));
      await store.flush();
    }
    const { value: rows } = await database.read(['ledger'], (all) => all.objectStore('ledger').getAll());
    expect(rows.length).to.be.at.most(31);
    expect(rows.reduce((sum, [events]) => sum + events, 0)).to.equal(70);
  });

  it('whose ledger does not say how old it is opens whole, less what has expired', async () => {
    const [expired, kept, added] = [event(1, Date.now() - 120_000), event(2), event(3)];
    await database.write(['batches', 'ledger'], (all) =>
      Promise.all([
        all
          .objectStore('batches')
          .add([expired, kept].map((one) => [one.timestamp, bytesOf(one), JSON.stringify(one)])),
        all.objectStore('ledger').add([2, bytesOf(expired) + bytesOf(kept)]),
      ]),
    );
    store.write(added);
    expect(await store.events()).to.eql([kept, added]);
    expect((await storedBatches()).flat()).to.have.length(2);
  });
});

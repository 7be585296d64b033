import { expect } from 'chai';
import fc from 'fast-check';
import { createDatabase, noDatabase } from '../../src/page/database.js';
import { createPage } from '../../src/page/page.js';
import { readBatches } from '../../src/store/batches.js';
import { createStoreWriter } from '../../src/store/store-writer.js';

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
          const page = createPage((fault) => faults.push(fault));
          const connect = () => (isDurable ? createDatabase(page) : noDatabase);
          const tabs = Array.from({ length: isDurable ? 3 : 1 }, () =>
            createStoreWriter(page, connect(), options),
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
          await readBatches(connect(), (batch) =>
            stored.unshift(...batch.map(([, , json]) => JSON.parse(json))),
          );
          page.stop();

          expect(kept).to.eql(latest(written, options));
          expect(stored).to.eql(isDurable ? kept : []);
          expect(faults).to.eql([]);
        }),
        { seed: 20260101, numRuns: 25, endOnFailure: true, includeErrorInReport: true },
      ),
    );
  }
});

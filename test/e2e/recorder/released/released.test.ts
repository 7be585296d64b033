import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { asContext } from '../../../../src/browser/upload/outbox/unsent.js';
import { finalId, inOrder } from '../../../../src/core/log/order.js';
import { recorded, recordedPage, useBrowser } from '../../../support/e2e.js';
import { until } from '../../../support/until.js';

const visit = useBrowser();

/** Runs in the page. Keys name the upload URL, whose port differs from run to run. */
function restore({ origin, stores, session }) {
  Object.assign(sessionStorage, session);
  const request = indexedDB.open('glowbug', 1);
  request.onupgradeneeded = () => {
    for (const { name, keys, values } of stores) {
      const store = request.result.createObjectStore(name, { autoIncrement: true });
      keys.forEach((key, index) =>
        store.put(values[index], JSON.parse(JSON.stringify(key).replace(origin, location.origin))),
      );
    }
  };
  return new Promise((resolve) => (request.onsuccess = () => resolve(request.result.close())));
}

for (const commit of ['5cec70f', '1f82cbf']) {
  test(`the record, the unload buffer and the waiting reports of ${commit} open whole`, async (t) => {
    const fixture = JSON.parse(readFileSync(new URL(`${commit}.json`, import.meta.url), 'utf8'));
    const aMinuteLater = `<script>{ const { now } = Date; Date.now = () => now() - ${Date.now() - fixture.madeAt - 60_000}; }</script>`;
    const routes = {
      '/blank': '<p>',
      '/': aMinuteLater + recordedPage({ upload: { url: '/reports' }, capture: false }),
    };
    // The unload buffer also has that recorder's diagnostic about its last write.
    const { page, site } = await visit(t, routes, { path: '/blank', allow: /transaction is not a function/ });
    await page.evaluate(restore, fixture);
    await page.goto(site.url);

    const events = await recorded(page);
    assert.deepEqual(events.slice(0, fixture.events.length), fixture.events);
    assert.equal(events[fixture.events.length].message, 'last words');

    const waiting = fixture.stores.find(({ name }) => name === 'outbox').values;
    assert.equal(waiting.length, 2);
    await until(() => site.reports.length === waiting.length);
    for (const [index, { earlier = [], ...report }] of site.reports.entries()) {
      // An event that an earlier report has delivered comes as `earlier`, and there it is no longer a failure.
      const repeated = earlier.map(finalId);
      const events = waiting[index].events.map((event) =>
        repeated.includes(event.id) ? asContext(event) : event,
      );
      assert.deepEqual(
        { ...report, events: inOrder([...earlier, ...report.events]) },
        { ...waiting[index], events },
      );
    }
  });
}

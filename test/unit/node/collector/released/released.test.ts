import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { gunzipSync } from 'node:zlib';
import { readStoredReport } from '../../../../../src/node/commands/stored-report.js';
import { start } from '../../../../support/collector.js';
import { temporaryFolder } from '../../../../support/uploads.js';

const fixture = (name) => readFileSync(new URL(name, import.meta.url));
const released = JSON.parse(fixture('5cec70f.json').toString());
const releasedReport = (id) => released.opened.find((report) => report.id === id);

function releasedFolder() {
  const data = temporaryFolder();
  writeFileSync(join(data, 'reports.sqlite'), gunzipSync(fixture('5cec70f.sqlite.gz')));
  return data;
}

const migrate = (t, data = releasedFolder()) => start(t, { data, maxAge: Number.MAX_SAFE_INTEGER });

/** Fields may be added. The trend moves with the date. */
function assertKeepsFields(items, expected) {
  assert.equal(items.length, expected.length);
  expected.forEach(({ trend, ...fields }, index) =>
    assert.deepEqual(items[index], { ...items[index], ...fields }),
  );
}

test('a released database gives every answer that it gave before, also after a second start', async (t) => {
  const data = releasedFolder();
  for (let round = 0; round < 2; round++) {
    const { list, open, close } = await migrate(t, data);
    assertKeepsFields(await list('causes'), released.causes);
    assertKeepsFields(await list('reports'), released.reports);
    assertKeepsFields(await Promise.all(released.reports.map(({ id }) => open(id))), released.opened);
    await close();
  }
});

test('its failures get their site, people and spread, and go on counting under their ids', async (t) => {
  const { list, get, store } = await migrate(t);
  const [{ id }] = released.causes;
  const { site, people, status, browsers } = await get('api/cause', { id });
  assert.deepEqual([site, people, status], ['https://shop.example', 2, 'open']);
  assert.deepEqual(browsers.map(({ name }) => name).sort(), ['Chrome', 'Firefox']);
  assert.equal((await get('api/occurrence', { cause: id })).event.error.message, 'No order 4');

  for (const name of ['SHARES', 'SPLIT']) {
    const { events, url, release, userAgent } = releasedReport(name);
    await store([{ ...events.at(-1), id: `again-${name}` }], { url, release, userAgent });
  }
  assert.deepEqual(
    (await list('causes')).map((cause) => [cause.id, cause.count]),
    released.causes.map((cause) => [cause.id, cause.count + 1]),
  );
});

test('an event that two of its reports share outlives either', async (t) => {
  for (const [deleted, kept] of [
    ['FIRST', 'SHARES'],
    ['SHARES', 'FIRST'],
  ]) {
    const { change, open } = await migrate(t);
    assert.equal((await change('DELETE', 'report', { id: deleted })).status, 200);
    assert.deepEqual((await open(kept)).events[0], releasedReport(kept).events[0]);
  }
});

test('the commands read it before any collector has migrated it', async () => {
  const { events } = await readStoredReport(releasedFolder(), 'SPLIT', true);
  assert.deepEqual(events, releasedReport('SPLIT').events);
});

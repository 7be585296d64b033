import assert from 'node:assert/strict';
import { test } from 'node:test';
import { readStoredReport } from '../../../../../src/node/commands/stored-report.js';
import { assertSameResponses, migrate, readFixture, releasedFolder } from './fixtures.js';

const released = JSON.parse(readFixture('5cec70f.json').toString());
const releasedReport = (id) => released.opened.find((report) => report.id === id);

test('a released database gives every response that it gave before', (t) =>
  assertSameResponses(t, releasedFolder('5cec70f'), released));

test('its failures get their site, people and spread, and go on counting under their ids', async (t) => {
  const { list, get, store } = await migrate(t, releasedFolder('5cec70f'));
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
    const { change, open } = await migrate(t, releasedFolder('5cec70f'));
    assert.equal((await change('DELETE', 'report', { id: deleted })).status, 200);
    assert.deepEqual((await open(kept)).events[0], releasedReport(kept).events[0]);
  }
});

test('the commands read it before any collector has migrated it', async () => {
  const { events } = await readStoredReport(releasedFolder('5cec70f'), 'SPLIT', true);
  assert.deepEqual(events, releasedReport('SPLIT').events);
});

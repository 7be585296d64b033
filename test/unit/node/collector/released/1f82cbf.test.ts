import assert from 'node:assert/strict';
import { test } from 'node:test';
import { readStoredReport } from '../../../../../src/node/commands/stored-report.js';
import { start, writeFiles } from '../../../../support/collector.js';
import { upload } from '../../../../support/uploads.js';
import { assertSameResponses, migrate, readFixture, releasedFolder } from './fixtures.js';

const released = JSON.parse(readFixture('1f82cbf.json.gz').toString());
const ids = (events) => events.map(({ id }) => id);

test('a released database gives every response that it gave before', (t) =>
  assertSameResponses(t, releasedFolder('1f82cbf'), released));

test('its failures go on counting under their ids and statuses, also one whose reports are gone', async (t) => {
  const { list, store } = await migrate(t, releasedFolder('1f82cbf'), {
    sourceMaps: writeFiles(released.maps),
  });
  for (const { id, events, earlier, ...fields } of released.uploads) {
    const failures = events.filter(({ priority }) => priority === 3);
    await store(
      failures.map((event) => ({ ...event, id: `again-${event.id}`, timestamp: Date.now() })),
      fields,
    );
  }
  const now = new Map((await list('causes')).map((failure) => [failure.id, failure]));
  assert.equal(now.size, released.causes.length);
  for (const { id, count, status } of released.causes) {
    assert.ok(now.get(id).count > count);
    assert.equal(now.get(id).status, status === 'resolved' ? 'regressed' : status);
  }
});

test('an upload that it had stored is not counted again', async (t) => {
  const { url, list } = await migrate(t, releasedFolder('1f82cbf'));
  for (const report of released.uploads.slice(1)) assert.equal((await upload(url, report)).status, 200);
  const counts = (failures) => failures.map(({ id, count }) => [id, count]);
  assert.deepEqual(counts(await list('causes')), counts(released.causes));
});

test("the released recorder's uploads open with the events that they opened with before", async (t) => {
  const { url, open } = await start(t);
  for (const report of released.uploads) assert.equal((await upload(url, report)).status, 200);
  for (const { id, events } of released.opened) assert.deepEqual(ids((await open(id)).events), ids(events));
});

test('the commands read it before any collector has migrated it', async () => {
  const [{ id, events }] = released.opened;
  assert.deepEqual((await readStoredReport(releasedFolder('1f82cbf'), id, true)).events, events);
});

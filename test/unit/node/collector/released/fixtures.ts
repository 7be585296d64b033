import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { start, writeFiles } from '../../../../support/collector.js';

export function readFixture(name) {
  const bytes = readFileSync(new URL(name, import.meta.url));
  return name.endsWith('.gz') ? gunzipSync(bytes) : bytes;
}

/** A data folder as the collector of this commit left it. */
export const releasedFolder = (commit) =>
  writeFiles({ 'reports.sqlite': readFixture(`${commit}.sqlite.gz`) });

export const migrate = (t, data, options) => start(t, { data, maxAge: Number.MAX_SAFE_INTEGER, ...options });

/** Fields may be added. The trend depends on the date, and the notes on the folder of maps. */
export function assertKeepsFields(items, expected) {
  assert.equal(items.length, expected.length);
  expected.forEach(({ trend, mapNotes, ...fields }, index) =>
    assert.deepEqual(items[index], { ...items[index], ...fields }),
  );
}

/** Asserts that a collector gives the responses that the released one gave, also after a second start. */
export async function assertSameResponses(t, data, released) {
  for (let round = 0; round < 2; round++) {
    const { list, open, close } = await migrate(t, data);
    assertKeepsFields(await list('causes'), released.causes);
    assertKeepsFields(await list('reports'), released.reports);
    assertKeepsFields(await Promise.all(released.reports.map(({ id }) => open(id))), released.opened);
    await close();
  }
}

import assert from 'node:assert/strict';
import { it } from 'node:test';
import { start } from '../../../support/collector.js';
import { anError } from '../../../support/uploads.js';

const screen = { v: 1, end: 1, segments: ['AAAA'], styles: {} };

for (const order of ['before', 'after'])
  it(`joins a recording that comes ${order} its report's events`, async (t) => {
    const collector = await start(t);
    const details = { id: 'R-1', timestamp: Date.now() };
    const parts = [
      [[], { ...details, screen }],
      [[{ ...anError(), tab: 'tab-1' }], details],
    ];
    for (const part of order === 'before' ? parts : parts.reverse())
      assert.equal(await collector.store(...part), 'R-1');
    const { events, hasScreen } = await collector.open('R-1');
    assert.deepEqual([events.length, hasScreen], [1, true]);
    assert.deepEqual(await collector.get('api/screen', { id: 'R-1' }), screen);
    assert.equal((await collector.list('reports'))[0].screen, undefined);
  });

it('keeps a report whose recording is too large', async (t) => {
  const collector = await start(t);
  const id = await collector.store([anError()], { screen: { ...screen, segments: ['A'.repeat(600_001)] } });
  const { events, hasScreen } = await collector.open(id);
  assert.deepEqual([events.length, hasScreen], [1, undefined]);
});

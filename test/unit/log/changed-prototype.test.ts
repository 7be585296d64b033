import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createLogger, maskProcessor } from '../../../src/index.js';

test('a config and an event work on a page that has added to Object.prototype', () => {
  const events = [];
  const faults = [];
  Object.prototype.tally = function () {};
  try {
    createLogger({
      priorities: { TRACE: 8 },
      processors: ['placeholder', maskProcessor()],
      writers: [{ name: 'memory', events, filters: ['debug'], formatter: 'xml' }],
      onError: (error) => faults.push(error),
    }).info('{user} {tally}', { user: 'ann', deep: { token: 'abc' } });
    assert.throws(() => createLogger({ writers: ['tally'] }), /one of these names/);
    assert.throws(() => createLogger({ tally: 1 }), /no such key/);
  } finally {
    delete Object.prototype.tally;
  }
  assert.deepEqual(faults, []);
  assert.equal(events[0].message, 'ann {tally}');
  assert.deepEqual(events[0].extra, { user: 'ann', deep: { token: '[masked]' } });
});

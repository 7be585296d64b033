import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createLogger, jsonFormatter, maskProcessor } from '../../../src/index.js';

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

test('an event is plain JSON on a page that has what Prototype.js replaces', () => {
  const replaced = [
    [Array, 'from', (list) => [].slice.call(list)],
    [Object, 'values', () => []],
    [Array.prototype, 'toJSON', () => 'a string'],
    [Date.prototype, 'toJSON', () => '"quoted"'],
    [Array.prototype, 'reduce', () => null],
    [Array.prototype, 'entries', () => []],
  ];
  const originals = replaced.map(([owner, name]) => owner[name]);
  const events = [];
  let line;
  for (const [owner, name, replacement] of replaced) owner[name] = replacement;
  try {
    const logger = createLogger({ processors: [maskProcessor()], writers: [{ name: 'memory', events }] });
    logger.info([1, 2], { list: [{ token: 'abc' }], at: new Date(0), failure: new RangeError('no') });
    line = jsonFormatter()(events[0]);
  } finally {
    replaced.forEach(([owner, name], index) => {
      if (originals[index]) owner[name] = originals[index];
      else delete owner[name];
    });
  }
  const { message, extra, error, timestamp } = JSON.parse(line);
  assert.deepEqual(
    [message, extra.list, extra.at, error.name],
    ['[1,2]', [{ token: '[masked]' }], '1970-01-01T00:00:00.000Z', 'RangeError'],
  );
  assert.match(timestamp, /^\d{4}-/);
});

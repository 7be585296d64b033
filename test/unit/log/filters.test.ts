import assert from 'node:assert/strict';
import { test } from 'node:test';
import {
  messageFilter,
  priorityFilter,
  sampleFilter,
  suppressFilter,
  timestampFilter,
} from '../../../src/index.js';
import { eventWith, ISO } from './samples.js';

const passing = (filter) => [2, 3, 4, 8].filter((priority) => filter(eventWith({ priority })));

test('priority accepts that severity or worse', () => {
  for (const priority of [3, 'err', 'ERROR']) assert.deepEqual(passing(priorityFilter({ priority })), [2, 3]);
});

test('priority takes every operator', () => {
  const expected = { '<': [2], '<=': [2, 3], '>': [4, 8], '>=': [3, 4, 8], '==': [3], '!=': [2, 4, 8] };
  for (const [operator, priorities] of Object.entries(expected)) {
    assert.deepEqual(passing(priorityFilter({ priority: 3, operator })), priorities, operator);
  }
});

test('message takes text or a RegExp, and a global one keeps no position', () => {
  for (const regexp of ['^db', /^DB/gi]) {
    const filter = messageFilter({ regexp });
    const accepted = ['db down', 'db up', 'no db'].filter((message) => filter(eventWith({ message })));
    assert.deepEqual(accepted, ['db down', 'db up']);
  }
});

test('suppress is switched while running', () => {
  const filter = suppressFilter();
  assert.equal(filter(eventWith()), true);
  filter.suppress(true);
  assert.equal(filter(eventWith()), false);
  filter.suppress(false);
  assert.equal(filter(eventWith()), true);
  assert.equal(suppressFilter({ suppress: true })(eventWith()), false);
});

test('sample accepts its share of the draws', (t) => {
  let draws = 0;
  t.mock.method(Math, 'random', () => (draws++ % 100) / 100);
  const accepted = (options) => Array(100).fill(eventWith()).filter(sampleFilter(options)).length;
  assert.deepEqual([{ rate: 0 }, { rate: 0.25 }, { rate: 1 }, undefined].map(accepted), [0, 25, 100, 100]);
});

test('timestamp compares with a date, ISO text or milliseconds', () => {
  const time = Date.parse(ISO);
  for (const value of [new Date(time), ISO, time]) {
    const verdicts = (operator) =>
      [-1, 0, 1].map((ms) => timestampFilter({ value, operator })(eventWith({ timestamp: time + ms })));
    assert.deepEqual(verdicts(), [true, true, false]);
    assert.deepEqual(verdicts('>'), [false, false, true]);
  }
});

test('timestamp compares one part of the time', () => {
  const parts = { Y: 2016, m: 9, d: 7, H: 13, i: 58, s: 1, N: 3, U: 1473256681 };
  for (const [dateFormatChar, part] of Object.entries(parts)) {
    const equals = (value) => timestampFilter({ value, dateFormatChar, operator: '==' })(eventWith());
    assert.deepEqual([equals(part), equals(part + 1)], [true, false], dateFormatChar);
  }
});

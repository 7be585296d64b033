import assert from 'node:assert/strict';
import { test } from 'node:test';
import { inOrder } from '../../../src/core/log/order.js';

const ordered = (...events) =>
  inOrder(events.map(([id, timestamp]) => ({ id, timestamp })))
    .map((event) => event.id)
    .join(' ');

test('page loads are merged by time, each event once', () => {
  assert.equal(ordered(['a-2', 30], ['b-7', 20], ['a-1', 10], ['a-2', 30]), 'a-1 b-7 a-2');
});

test('within a page load the counter decides, even when the clock went back', () => {
  assert.equal(ordered(['a-10', 5], ['a-9', 50], ['a-11', 5], ['b-1', 20]), 'b-1 a-9 a-10 a-11');
});

test('a finished request replaces its pending event', () => {
  assert.equal(ordered(['a-1', 1], ['a-2.pending', 2], ['a-1.pending', 1]), 'a-1 a-2.pending');
});

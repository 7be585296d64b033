import assert from 'node:assert/strict';
import { test } from 'node:test';
import { parseStack } from '../../../src/log/stack.js';

const file = 'https://example.com:8080/@app/(shop)/a.js';
const frame = (name, line) => ({ function: name, file, line, column: 7 });

test("V8's frames are read, and those with no position are left out", () => {
  const stack = `Error: ann@example.com: no
    at new Cart (${file}:1:7)
    at Array.map (<anonymous>)
    at async Cart.pay (${file}:2:7)
    at ${file}:3:7`;
  assert.deepEqual(parseStack(stack), [frame('new Cart', 1), frame('Cart.pay', 2), frame('', 3)]);
});

test("Firefox's and Safari's frames are read", () => {
  const stack = `pay/<@${file}:1:7\nmap@[native code]\nasync*run@${file}:2:7\n@${file}:3:7\n`;
  assert.deepEqual(parseStack(stack), [frame('pay/<', 1), frame('run', 2), frame('', 3)]);
});

test('a stack gives at most 50 frames, and none from a very long line', () => {
  assert.equal(parseStack(`f@${file}:1:7\n`.repeat(200)).length, 50);
  assert.deepEqual(parseStack(`    at data:${'a ('.repeat(100_000)}:1:7`), []);
});

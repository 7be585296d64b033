import assert from 'node:assert/strict';
import { test } from 'node:test';
import { parseStack } from '../../../src/core/log/stack.js';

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

test('evaluated code has the position of the call that evaluated it', () => {
  const v8 = `TypeError: no
    at eval (eval at compile (${file}:1:7), <anonymous>:3:12)
    at inner (eval at <anonymous> (eval at run (${file}:2:7)), <anonymous>:1:1)`;
  assert.deepEqual(parseStack(v8), [frame('eval', 1), frame('inner', 2)]);
  const firefox = `anonymous@${file} line 4 > Function:3:1\n@${file} line 5 > eval line 1 > eval:1:1`;
  assert.deepEqual(parseStack(firefox), [
    { function: 'anonymous', file, line: 4 },
    { function: '', file, line: 5 },
  ]);
});

test('a name may have a colon, and a file parentheses, spaces or an @', () => {
  const files = [
    'http://localhost:5173/@fs/home/a/node_modules/@vue/b.js?v=1',
    'webpack-internal:///(app-pages-browser)/./app/(shop)/@modal/(.)photo/[id]/page.tsx',
    'C:\\Program Files (x86)\\shop\\a.js',
  ];
  for (const file of files) {
    const named = { function: 'onUpdate:modelValue', file, line: 1, column: 7 };
    const unnamed = { function: '', file, line: 2, column: 7 };
    const v8 = `Error\n    at onUpdate:modelValue (${file}:1:7)\n    at async ${file}:2:7`;
    assert.deepEqual(parseStack(v8), [named, unnamed]);
    const firefox = `onUpdate:modelValue@${file}:1:7\nsetTimeout handler*@${file}:2:7`;
    assert.deepEqual(parseStack(firefox), [named, unnamed]);
  }
});

test('a message is no frame', () => {
  assert.deepEqual(parseStack(`Error: ann@a.test at 10:20:30\n    at ${file}:3:7`), [frame('', 3)]);
  assert.deepEqual(parseStack('Error: connect ann@a.test:80'), []);
});

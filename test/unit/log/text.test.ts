import assert from 'node:assert/strict';
import { test } from 'node:test';
import { cutText, oneLine, utf8Length } from '../../../src/core/log/text.js';

test('cutText marks a cut, and never leaves half a character', () => {
  assert.deepEqual(
    [4, 3, 2].map((length) => cutText('a😀b', length)),
    ['a😀b', 'a😀…', 'a…'],
  );
});

test('oneLine escapes breaks and controls, and nothing else', () => {
  assert.equal(oneLine('a\r\n\x85\u2029\x7f\té😀'), 'a\\u000d\\n\\u0085\\u2029\\u007f\té😀');
});

test('utf8Length is right for long text, wherever its buffer ends', () => {
  const texts = [0, 1, 2, 3].map((short) => 'a'.repeat(65_536 - short) + '😀é\ud800日'.repeat(20_000));
  for (const text of ['', ...texts]) assert.equal(utf8Length(text), Buffer.byteLength(text));
});

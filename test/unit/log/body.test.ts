import assert from 'node:assert/strict';
import { test } from 'node:test';
import { bytesBody, textBody } from '../../../src/core/log/body.js';

test('text is decoded by its byte order mark, its declared charset, or as UTF-8', () => {
  for (const [bytes, type] of [
    [[0xe9], 'text/html; charset="ISO-8859-1"'],
    [[0xff, 0xfe, 0xe9, 0], 'text/plain; charset=utf-8'],
    [[0xfe, 0xff, 0, 0xe9], ''],
    [[0xc3, 0xa9], 'text/plain; charset=nonsense'],
    [[0xc3, 0xa9], 'application/octet-stream'],
  ]) {
    assert.deepEqual(bytesBody(Uint8Array.from(bytes), type, 9), {
      kind: 'text',
      text: 'é',
      size: bytes.length,
    });
  }
});

test('binary data is base64, cut at the limit', () => {
  const bytes = Uint8Array.from({ length: 30_000 }, (_, index) => index);
  const base64 = Buffer.from(bytes.subarray(0, 20_000)).toString('base64');
  assert.deepEqual(bytesBody(bytes, 'image/png', 20_000), {
    kind: 'bytes',
    base64,
    size: 30_000,
    truncated: true,
  });
});

test('cut text ends on a whole character, and keeps its full size in bytes', () => {
  assert.deepEqual(textBody('a😀b', 6), { kind: 'text', text: 'a😀b', size: 6 });
  for (const [limit, text] of [
    [0, ''],
    [1, 'a'],
    [4, 'a'],
    [5, 'a😀'],
  ]) {
    assert.deepEqual(textBody('a😀b', limit), { kind: 'text', text, size: 6, truncated: true });
  }
});

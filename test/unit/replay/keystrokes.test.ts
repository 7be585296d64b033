import assert from 'node:assert/strict';
import { it } from 'node:test';
import { withFieldValues } from '../../../src/core/replay/field-values.js';
import { request } from '../overlay/samples.js';

it('repeats the first key of a search, however soon it follows the click', () => {
  const target = { role: 'textbox', name: 'Find' };
  const given = [
    { action: 'click', target, pointer: {}, at: 1000, label: 'click' },
    { action: 'fill', target, kind: 'text', length: 2, at: 1090, label: 'fill' },
  ];
  const search = (text, timestamp) => ({
    ...request({ url: `https://shop.example/find?q=${text}` }),
    timestamp,
  });
  const { steps } = withFieldValues(given, [search('a', 1005), search('ab', 1090)]);
  assert.deepEqual(
    steps.slice(1).map(({ value }) => value),
    ['a', 'ab'],
  );
});

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createTextMask } from '../../../src/core/mask/mask-text.js';
import { secretNames } from '../../../src/core/mask/secret-names.js';
import * as hard from './hard-cases.js';
import * as heldOut from './held-out-cases.js';
import { isRight, unmarked } from './labelled-text.js';

const mask = createTextMask(secretNames());
const wrong = (cases) => cases.filter((marked) => !isRight(mask, marked));

for (const list of ['SECRETS', 'HARMLESS']) {
  test(`every hard case among the ${list} is right`, () => assert.deepEqual(wrong(hard[list]), []));

  test(`every hard case among the ${list} is right inside a JSON string, which stays valid`, () => {
    const nested = (text) => JSON.parse(mask(JSON.stringify({ text }))).text;
    assert.deepEqual(
      hard[list].filter((marked) => !isRight(nested, marked)),
      [],
    );
  });

  test(`nine in ten held-out ${list} are right`, (t) => {
    const misses = wrong(heldOut[list]);
    t.diagnostic(`${heldOut[list].length - misses.length} of ${heldOut[list].length}`);
    assert.ok(misses.length <= heldOut[list].length / 10, misses.join('\n'));
  });
}

test('masking again changes nothing', () => {
  for (const marked of hard.SECRETS) {
    const once = mask(unmarked(marked));
    assert.equal(mask(once), once);
  }
});

test('a configured name in another alphabet is found in a form and in escaped JSON', () => {
  const custom = createTextMask(secretNames(['año fiscal', 'ключ']));
  for (const name of ['año_fiscal', 'Ключ']) {
    assert.match(custom(`${new URLSearchParams({ [name]: 'abc', n: '1' })}`), /=\[masked\]&n=1$/);
  }
  assert.equal(custom('{"a\\u00f1oFiscal":2026}'), '{"a\\u00f1oFiscal":"[masked]"}');
});

import assert from 'node:assert/strict';
import { it } from 'node:test';
import { membersOf } from '../../../overlay/widgets/value-members.js';

it('lists the content of forms, buffers and class getters', () => {
  const form = new FormData();
  form.append('city', 'Oslo');
  assert.deepEqual(membersOf(form), [['city', 'Oslo']]);
  assert.deepEqual(membersOf(Uint8Array.of(7).buffer), [['0', 7]]);
  class Cart {
    get total() {
      return 3;
    }
  }
  const [[name, getter]] = membersOf(new Cart());
  assert.deepEqual([name, membersOf(getter)], ['total', [['value', 3]]]);
});

it('reaches every item of a long array through ranges', () => {
  const [, [name, range]] = membersOf(Array.from({ length: 100_001 }, (_, index) => index));
  assert.deepEqual([name, membersOf(range)], ['[100000 … 100000]', [['100000', 100_000]]]);
});

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { watchTypedPasswords } from '../../../src/browser/instrument/page/typed-passwords.js';

function watched() {
  const listeners = {};
  const page = {
    listen: (type, listener) => (listeners[type] = listener),
  };
  const passwords = watchTypedPasswords(page);
  const fire = (type, field) => listeners[type]({ type, composedPath: () => [field] });
  function type(field, text) {
    for (const character of text) {
      field.value += character;
      fire('input', field);
    }
  }
  return { passwords, fire, type };
}

test('a password is known whole, without its beginnings, until the recorder stops', () => {
  const { passwords, type } = watched();
  type({ type: 'password', value: '' }, 'hunter22');
  type({ type: 'text', value: '' }, 'ann@a.test');
  assert.deepEqual(passwords(), ['hunter22']);
});

test('a field that shows its password is still watched, and an earlier attempt is still known', () => {
  const { passwords, fire, type } = watched();
  const field = { type: 'password', value: '' };
  fire('focusin', field);
  field.type = 'text';
  type(field, 'hunter2');
  fire('change', field);
  type(field, '2');
  assert.deepEqual(passwords(), ['hunter2', 'hunter22']);
});

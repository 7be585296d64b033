import assert from 'node:assert/strict';
import { test } from 'node:test';
import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import { serialize } from '../../../src/core/log/serialize.js';
import { SEEDED, thrower } from './samples.js';

const viaJson = (value) => JSON.parse(JSON.stringify(value));
const trap = () => Object.defineProperty({}, 'bad', { get: thrower('read'), enumerable: true });

function revoked() {
  const { proxy, revoke } = Proxy.revocable({}, {});
  revoke();
  return proxy;
}

test('values that JSON lacks get a readable form', () => {
  for (const [value, expected] of [
    [undefined, null],
    [NaN, 'NaN'],
    [2n ** 64n, '18446744073709551616'],
    [Symbol('s'), 'Symbol(s)'],
    [parseInt, '[function parseInt]'],
    [/a/g, '/a/g'],
    [new Date(0), '1970-01-01T00:00:00.000Z'],
    [new URL('https://example.com/a'), 'https://example.com/a'],
    [new Map([['a', new Set([1])]]), [['a', [1]]]],
    [new Headers({ A: 'b' }), [['a', 'b']]],
    [new Uint8Array(9), '[Uint8Array]'],
    [{ [Symbol.toStringTag]: 'HTMLDivElement', id: 'cart' }, '[HTMLDivElement#cart]'],
    [{ toJSON: () => 'own' }, 'own'],
    [trap(), { bad: '[unreadable]' }],
    [
      [revoked(), 1],
      ['[unreadable]', 1],
    ],
  ]) {
    assert.deepEqual(serialize(value), expected);
  }
});

test('a cycle is marked, and a value met twice is not', () => {
  const shared = { a: 1 };
  const root = { one: shared, two: shared };
  root.self = root;
  assert.deepEqual(serialize(root), { one: shared, two: shared, self: '[circular]' });
});

test('an error keeps its hidden members, also from another realm', () => {
  const { stack, ...others } = serialize(runInNewContext('new TypeError("far", { cause: 1 })'));
  assert.match(stack, /TypeError: far/);
  assert.deepEqual(others, { name: 'TypeError', message: 'far', cause: 1 });
});

test('quiet calls neither getters nor toJSON', () => {
  const value = Object.setPrototypeOf(trap(), { toJSON: thrower('called') });
  assert.deepEqual(serialize(value, true), { bad: '[getter]' });
});

test('huge, deep and endless values are cut, and say so', () => {
  const long = 'x'.repeat(2_000_000);
  const endless = () => ({
    get a() {
      return endless();
    },
    get b() {
      return endless();
    },
  });
  for (const [value, mark] of [
    [long, '…'],
    [Array(2 ** 32 - 1), '[more]'],
    [endless(), '[too deep]'],
    [Array(9).fill({ [long]() {} }[long]), '[more]'],
    [Array(9).fill({ [Symbol.toStringTag]: 'Node', id: long }), '[more]'],
  ]) {
    const text = JSON.stringify(serialize(value));
    assert.ok(text.length < 1024 * 1024 && text.includes(mark), `${text.length} characters, ${mark}`);
  }
});

test('JSON is copied as it is', () => {
  fc.assert(
    fc.property(fc.jsonValue({ maxDepth: 5 }).map(viaJson), (value) =>
      assert.deepEqual(serialize(value), value),
    ),
    SEEDED,
  );
});

test('any value becomes plain JSON within its allowance', () => {
  const awkward = [
    trap,
    revoked,
    Symbol,
    Error,
    () => trap,
    () => ({ toJSON: thrower('no') }),
    () => globalThis,
  ];
  const anything = fc.anything({
    values: [fc.string({ size: 'medium' }), fc.double(), fc.constantFrom(...awkward).map((make) => [make()])],
    withBigInt: true,
    withDate: true,
    withMap: true,
    withSet: true,
    withNullPrototype: true,
    withTypedArray: true,
    withSparseArray: true,
  });
  fc.assert(
    fc.property(fc.array(anything), fc.boolean(), fc.nat(5000), (values, quiet, allowance) => {
      const root = { values };
      root.values = [...values, root];
      const copy = serialize(root, quiet, allowance);
      assert.ok(
        JSON.stringify(copy, (_, member) => (assertJsonMember(member), member)).length <= 2 * allowance + 512,
      );
    }),
    SEEDED,
  );
});

function assertJsonMember(member) {
  if (member === null || Number.isFinite(member)) return;
  assert.ok(
    [String, Boolean, Array, Object].some((type) => Object.getPrototypeOf(member) === type.prototype),
  );
}

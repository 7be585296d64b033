// The linter holds our source to Chrome 90, Safari 15 and Firefox 91. This holds the built files, libraries and all.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { test } from 'node:test';
import { Linter } from 'eslint';
import esX from 'eslint-plugin-es-x';

const newer = esX.configs['flat/restrict-to-es2021'];
const HAD_BY_ALL = [
  'class-fields',
  'class-instance-fields',
  'class-private-fields',
  'class-private-methods',
  'error-cause',
];
const NEWER_MEMBERS = '/^(at|findLast|findLastIndex|toSorted|toReversed|toSpliced|randomUUID)$/';
const CONFIG = [
  newer,
  {
    rules: {
      ...Object.fromEntries(HAD_BY_ALL.map((name) => [`es-x/no-${name}`, 'off'])),
      'es-x/no-regexp-lookbehind-assertions': 'error',
      'no-restricted-syntax': [
        'error',
        `CallExpression > MemberExpression.callee[property.name=${NEWER_MEMBERS}]`,
        'ChainExpression > CallExpression > SpreadElement:not(:last-child)',
      ],
      'no-restricted-globals': ['error', 'structuredClone', 'reportError'],
      'no-restricted-properties': [
        'error',
        ...['timeout', 'any'].map((property) => ({ object: 'AbortSignal', property })),
      ],
    },
  },
];
const faultsIn = (source) =>
  new Linter().verify(source, CONFIG).map(({ message, column }) => `${column}: ${message}`);

test('the check finds what those browsers lack', () => {
  for (const source of [
    '/(?<=a)b/',
    'list.at(-1)',
    'Object.hasOwn(a, b)',
    'class A { static {} }',
    'AbortSignal.timeout(1)',
  ]) {
    assert.equal(faultsIn(source).length > 0, true, source);
  }
});

/** Acorn has a fallback for `Object.hasOwn`, and its validator of patterns has a method of its own named `at`. */
const WITH_ACORN = ['glowbug.evaluate.min.js', 'glowbug.full.min.js'];
const withoutAcornsOwn = (source) =>
  source
    .replace('Object.hasOwn||', '')
    .replace(/this\.at\((?=this\.(pos|nextIndex)|\w+,\w+\))/g, 'this.own(');

for (const file of readdirSync('dist').filter((name) => name.endsWith('.js'))) {
  test(`${file} uses nothing newer than the floor`, () => {
    const source = readFileSync(`dist/${file}`, 'utf8');
    assert.deepEqual(faultsIn(WITH_ACORN.includes(file) ? withoutAcornsOwn(source) : source), []);
  });
}

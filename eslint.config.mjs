import { dirname, relative, resolve, sep } from 'node:path';
import js from '@eslint/js';
import compat from 'eslint-plugin-compat';
import esX from 'eslint-plugin-es-x';
import tseslint from 'typescript-eslint';

const SOURCE = ['src/**/*.ts', 'overlay/**/*.{ts,tsx}', 'demo/*.ts'];

const CORE = ['log', 'json', 'mask', 'config', 'http', 'replay', 'formats'].map((name) => `core/${name}`);
const BROWSER_BASE = [...CORE, 'browser/platform'];
const NODE_BASE = [...CORE, 'node/platform'];
const OVERLAY = ['platform', 'state', 'widgets', 'player', 'panels', 'app', 'collector'].map(
  (name) => `overlay/${name}`,
);

/** Each folder of `stack` may import those before it, and `base`. */
const stacked = (stack, base = []) =>
  Object.fromEntries(stack.map((folder, index) => [folder, [...base, ...stack.slice(0, index)]]));

/** What each folder may import, besides itself. */
const LAYERS = {
  ...stacked(CORE),
  'browser/platform': CORE,
  ...stacked(['browser/instrument', 'browser/capture'], BROWSER_BASE),
  'browser/store': BROWSER_BASE,
  'browser/upload': BROWSER_BASE,
  'browser/screen': BROWSER_BASE,
  'browser/client': [
    ...BROWSER_BASE,
    'browser/instrument',
    'browser/capture',
    'browser/store',
    'browser/upload',
    'browser/screen',
    'overlay/index',
    'overlay/feedback',
  ],
  // The loader imports only types from the client, which its size test holds it to.
  'browser/loader': [...BROWSER_BASE, 'browser/instrument', 'browser/client'],
  'browser/interception': BROWSER_BASE,
  'browser/replay-driver': [...BROWSER_BASE, 'browser/instrument', 'browser/capture', 'browser/interception'],
  'node/platform': CORE,
  ...stacked(['node/writers', 'node/logger', 'node/middleware'], NODE_BASE),
  'node/collector': [...NODE_BASE, 'node/writers', 'node/logger'],
  'node/reproduce': NODE_BASE,
  'node/commands': [...NODE_BASE, 'node/writers', 'node/logger', 'node/collector', 'node/reproduce'],
  'node/vite': [...NODE_BASE, 'node/collector'],
  'overlay/feedback': [...BROWSER_BASE, 'overlay/platform', 'overlay/widgets', 'overlay/app'],
  ...stacked(OVERLAY, [...BROWSER_BASE, 'browser/capture', 'browser/interception']),
};

/** The entry of LAYERS that a file belongs to, or its path if it is an entry point. */
const layerOf = (file) =>
  relative(import.meta.dirname, file)
    .replaceAll(sep, '/')
    .replace(/^src\/|\.[jt]sx?$/g, '')
    .split('/')
    .slice(0, 2)
    .join('/');

const importDirections = {
  create(context) {
    const from = layerOf(context.filename);
    function check({ source }) {
      if (!LAYERS[from] || !source?.value?.startsWith('.')) return;
      const to = layerOf(resolve(dirname(context.filename), source.value));
      if (to !== from && !LAYERS[from].includes(to))
        context.report({ node: source, message: `${from} may not import ${to}: see docs/architecture.md.` });
    }
    return { 'ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration': check };
  },
};

const HTML_SINKS =
  '/^(innerHTML|outerHTML|insertAdjacentHTML|srcdoc|dangerouslySetInnerHTML|setHTMLUnsafe)$/';
const USED_VALUE = ':not(ExpressionStatement, ForStatement, ArrowFunctionExpression)';

/** Ways to save a few bytes at the reader's cost. */
const FORBIDDEN_SYNTAX = Object.entries({
  [`:matches(Identifier, JSXIdentifier)[name=${HTML_SINKS}]`]:
    'Recorded text stays text: build nodes, not HTML strings.',
  SequenceExpression: 'One effect a statement.',
  [`${USED_VALUE} > AssignmentExpression`]: 'Assign in a statement of its own.',
  [`${USED_VALUE} > UpdateExpression`]: 'Count in a statement of its own.',
  "UnaryExpression[operator='void'] > AssignmentExpression": 'Assign in a statement of its own.',
  'TSAsExpression > TSNeverKeyword': 'Make the types fit.',
  'TSAsExpression > TSAsExpression > TSUnknownKeyword': 'Make the types fit.',
  "CallExpression:not([callee.property.name=/^(filter|some|every|find)$/]) > Identifier.arguments[name='Boolean']":
    'To ignore a result, pass `ignore` and give the reason.',
  'MemberExpression[computed=true][property.value>1]': 'Name the members of a tuple, or use a record.',
}).map(([selector, message]) => ({ selector, message }));

/** Prototype.js puts functions with another meaning under these names. */
const REPLACED_METHODS = [
  {
    selector: "CallExpression[callee.property.name='reduce']",
    message: 'Old libraries replace Array#reduce: use a loop.',
  },
  {
    selector: "CallExpression[callee.property.name='entries'][arguments.length=0]",
    message: 'Old libraries replace Array#entries: use a loop.',
  },
];

/** Objects whose inherited members count, where the page may have added to Object.prototype. */
const INHERITING_OBJECTS = [
  "CallExpression[callee.property.name='defineProperty'] > ObjectExpression.arguments:last-child",
  "NewExpression[callee.name='Proxy'] > ObjectExpression.arguments:last-child",
  "JSXAttribute[name.name='style'] > JSXExpressionContainer > ObjectExpression",
].map((selector) => ({ selector, message: 'Pass this object through nullPrototype().' }));

export default tseslint.config(
  { ignores: ['dist', '**/node_modules'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    files: SOURCE,
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { project: 'tsconfig.json', tsconfigRootDir: import.meta.dirname } },
    rules: {
      'no-restricted-syntax': ['error', ...FORBIDDEN_SYNTAX],
      'no-multi-assign': 'error',
      'no-implicit-coercion': ['error', { allow: ['!!'] }],
      'max-lines-per-function': ['error', { max: 120, skipComments: true, skipBlankLines: true }],
      '@typescript-eslint/no-unused-expressions': 'error',
      '@typescript-eslint/no-invalid-void-type': 'error',
      '@typescript-eslint/switch-exhaustiveness-check': [
        'error',
        { considerDefaultExhaustiveForUnions: true },
      ],
      // Factories here return plain functions, which need no `this`.
      '@typescript-eslint/unbound-method': 'off',
    },
  },
  {
    rules: {
      // tsc finds these in the source, and a test that names something undefined fails.
      'no-undef': 'off',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  {
    // What runs in other people's pages, on the browsers of package.json's `browserslist`.
    files: SOURCE,
    ignores: ['src/node/**', 'demo/**'],
    extends: [compat.configs['flat/recommended'], esX.configs['flat/restrict-to-es2021']],
    rules: {
      'no-restricted-syntax': ['error', ...FORBIDDEN_SYNTAX, ...REPLACED_METHODS, ...INHERITING_OBJECTS],
      'es-x/no-regexp-lookbehind-assertions': 'error',
      // Of ES2022, all of those browsers have class members, and an older one ignores an error's cause.
      'es-x/no-class-fields': 'off',
      'es-x/no-class-instance-fields': 'off',
      'es-x/no-class-private-fields': 'off',
      'es-x/no-class-private-methods': 'off',
      'es-x/no-error-cause': 'off',
    },
  },
  {
    files: SOURCE,
    plugins: { glowbug: { rules: { 'import-directions': importDirections } } },
    rules: { 'glowbug/import-directions': 'error' },
  },
  {
    files: ['src/**'],
    rules: {
      'no-restricted-imports': [
        'error',
        { patterns: [{ regex: '^preact', message: 'Only overlay/ uses Preact.' }] },
      ],
    },
  },
);

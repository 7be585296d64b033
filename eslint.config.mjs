import js from '@eslint/js';
import compat from 'eslint-plugin-compat';
import esX from 'eslint-plugin-es-x';
import tseslint from 'typescript-eslint';

const SOURCE = ['src/**/*.ts', 'overlay/**/*.{ts,tsx}', 'demo/*.ts'];
const NODE_FOLDERS = ['server', 'collector', 'commands', 'reproduce', 'vite'];

/** What each folder of src/ may import, besides itself. */
const LAYERS = {
  log: [],
  formats: ['log'],
  replay: ['log', 'formats'],
  page: ['log'],
  capture: ['log', 'formats', 'page'],
  store: ['log', 'page'],
  upload: ['log', 'formats', 'page'],
  client: ['log', 'formats', 'page', 'capture', 'store', 'upload', 'overlay'],
  server: ['log', 'formats'],
  reproduce: ['log', 'formats', 'replay', 'server'],
  collector: ['log', 'formats', 'replay', 'server', 'reproduce'],
  commands: ['log', 'formats', 'replay', 'server', 'reproduce', 'collector'],
  vite: ['log', 'formats', 'client', 'server', 'collector'],
};

const PREACT = { regex: '^preact', message: 'Only overlay/ uses Preact.' };
const NODE = { regex: '^node:', message: `Only ${NODE_FOLDERS.join('/, ')}/ run on Node alone.` };

function layer([folder, allowed]) {
  const forbidden = [...Object.keys(LAYERS), 'overlay'].filter(
    (name) => ![folder, ...allowed].includes(name),
  );
  const above = {
    regex: `^(\\.\\./)+((${forbidden.join('|')})/|(index|script)\\.js$)`,
    message: `${folder}/ may import only ${[folder, ...allowed].join('/, ')}/.`,
  };
  const patterns = NODE_FOLDERS.includes(folder) ? [PREACT, above] : [PREACT, NODE, above];
  return { files: [`src/${folder}/**`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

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
const NOT_BARE = [
  "CallExpression[callee.property.name='defineProperty'] > ObjectExpression.arguments:last-child",
  "NewExpression[callee.name='Proxy'] > ObjectExpression.arguments:last-child",
  "JSXAttribute[name.name='style'] > JSXExpressionContainer > ObjectExpression",
].map((selector) => ({ selector, message: 'Pass this object through bare().' }));

export default tseslint.config(
  { ignores: ['dist', '**/node_modules'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    files: SOURCE,
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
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
    ignores: [...NODE_FOLDERS.map((folder) => `src/${folder}/**`), 'demo/**'],
    extends: [compat.configs['flat/recommended'], esX.configs['flat/restrict-to-es2021']],
    rules: {
      'no-restricted-syntax': ['error', ...FORBIDDEN_SYNTAX, ...REPLACED_METHODS, ...NOT_BARE],
      'es-x/no-regexp-lookbehind-assertions': 'error',
      // Of ES2022, all of those browsers have class members, and an older one ignores an error's cause.
      'es-x/no-class-fields': 'off',
      'es-x/no-class-instance-fields': 'off',
      'es-x/no-class-private-fields': 'off',
      'es-x/no-class-private-methods': 'off',
      'es-x/no-error-cause': 'off',
    },
  },
  { files: ['src/*.ts'], rules: { 'no-restricted-imports': ['error', { patterns: [PREACT, NODE] }] } },
  ...Object.entries(LAYERS).map(layer),
  {
    files: ['src/log/**', 'src/formats/**', 'src/replay/**'],
    rules: { 'no-restricted-globals': ['error', 'window', 'document', 'location', 'navigator'] },
  },
);

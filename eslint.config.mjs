import js from '@eslint/js';
import tseslint from 'typescript-eslint';

const PREACT = { regex: '^preact', message: 'Only overlay/ uses Preact.' };
const NODE = { regex: '^node:', message: 'Only src/server/ runs on Node alone.' };

/** Lets the files of one folder of src/ import their own folder and the named ones, and nothing else of src/. */
function layer(folder, allowed) {
  const folders = ['log', 'formats', 'page', 'capture', 'store', 'upload', 'server', 'overlay'];
  const forbidden = folders.filter((name) => name !== folder && !allowed.includes(name));
  const message = `${folder}/ may import only ${[folder, ...allowed].join('/, ')}/.`;
  const above = {
    regex: `^(\\.\\./)+((${forbidden.join('|')})/|(client|config|index|script)\\.js$)`,
    message,
  };
  const patterns = folder === 'server' ? [PREACT, above] : [PREACT, NODE, above];
  return { files: [`src/${folder}/**`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

const HTML_SINKS =
  '/^(innerHTML|outerHTML|insertAdjacentHTML|srcdoc|dangerouslySetInnerHTML|setHTMLUnsafe)$/';

export default tseslint.config(
  { ignores: ['dist', '**/node_modules'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    rules: {
      // tsc finds these in the source, and a test that names something undefined fails.
      'no-undef': 'off',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  {
    files: ['src/**', 'overlay/**', 'demo/**'],
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          selector: `:matches(Identifier, JSXIdentifier)[name=${HTML_SINKS}]`,
          message: 'Recorded text stays text: build nodes, not HTML strings.',
        },
      ],
    },
  },
  { files: ['src/*.ts'], rules: { 'no-restricted-imports': ['error', { patterns: [PREACT, NODE] }] } },
  layer('log', []),
  layer('formats', ['log']),
  layer('page', ['log']),
  layer('capture', ['log', 'formats', 'page']),
  layer('store', ['log', 'page']),
  layer('upload', ['log', 'formats', 'page']),
  layer('server', ['log', 'formats']),
  {
    files: ['src/log/**', 'src/formats/**'],
    rules: { 'no-restricted-globals': ['error', 'window', 'document', 'location', 'navigator'] },
  },
);

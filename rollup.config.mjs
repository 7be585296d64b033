import { existsSync, rmSync } from 'node:fs';
import { basename } from 'node:path';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import terser from '@rollup/plugin-terser';
import typescript from '@rollup/plugin-typescript';

const ESM = 'dist/esm';

/** The modules that glowbug.min.js fetches from beside itself on first use, and their file names. */
const LATE_MODULES = {
  'overlay/index': 'glowbug.overlay.min.js',
  'overlay/import/read-file': 'glowbug.import.min.js',
  'src/formats/har-export': 'glowbug.har.min.js',
  'src/formats/server-logs': 'glowbug.server-logs.min.js',
  'src/formats/otlp': 'glowbug.otlp.min.js',
};

const sourceOf = (module) => [`${module}.ts`, `${module}.tsx`].find(existsSync);

/** TypeScript runs once, here. The single-file bundles are made from its output. */
const modules = {
  input: [
    'src/index',
    'src/script',
    'src/server/index',
    'src/server/cli',
    'overlay/collector/main',
    ...Object.keys(LATE_MODULES),
  ].map(sourceOf),
  external: (id) => /^[a-z@][^:\\]+$|^node:/.test(id) && !/^(src|overlay)\//.test(id),
  output: { dir: ESM, preserveModules: true, preserveModulesRoot: '.' },
  plugins: [
    { name: 'clean', buildStart: () => rmSync('dist', { recursive: true, force: true }) },
    typescript({ outDir: ESM, declaration: true, exclude: ['demo/**'] }),
  ],
};

/** Terser leaves the text of a template alone. */
const minifyCss = {
  name: 'minify-css',
  transform: (code) =>
    code.replace(/(?<=\bcss ?`)[^`]*/g, (css) =>
      css
        .replace(/\/\*.*?\*\//gs, '')
        .replace(/\s+/g, ' ')
        .replace(/ ?([{};,>]) ?|(:) /g, '$1$2')
        .replace(/;(?=\})|\b0(?=\.)/g, '')
        .replace(/='(\w+)'\]/g, '=$1]'),
    ),
};

/** With one keyword for both, Terser can join more declarations. */
const constToLet = {
  name: 'const-to-let',
  renderChunk: (code) => code.replace(/^(\s*(?:for \()?)const /gm, '$1let '),
};

function bundle(module, file, { plugins = [], preamble, ...output } = {}) {
  return {
    input: `${ESM}/${module}.js`,
    output: { file: `dist/${file}`, format: 'es', inlineDynamicImports: true, ...output },
    plugins: [
      ...plugins,
      minifyCss,
      constToLet,
      nodeResolve({ browser: true }),
      // A classic script is decoded in its page's charset, and a module always as UTF-8.
      terser({
        ecma: 2020,
        compress: { passes: 3, unsafe_arrows: true },
        format: { ascii_only: output.format === 'iife', preamble },
      }),
    ],
  };
}

/** `import()` needs no Trusted Types policy, inherits the script's CSP nonce and loads with CORS. */
const loadFromBesideScript = {
  name: 'load-from-beside-script',
  resolveDynamicImport(specifier) {
    const module = Object.keys(LATE_MODULES).find((name) =>
      specifier.endsWith(`${name.replace('src/', '')}.js`),
    );
    return { id: LATE_MODULES[module], external: true };
  },
  // In a worker only a stack names this file.
  // A browser remembers an import that failed, so each try after a failure asks under a new address.
  intro: `
    const scriptUrl = globalThis.document?.currentScript?.src || /https?:.+?(?=:\\d+:\\d)/.exec(new Error().stack)?.[0];
    let failedImports = 0;
    const importLate = (file) =>
      import(new URL(failedImports ? file + '?' + failedImports : file, scriptUrl)).catch((error) => {
        failedImports++;
        throw error;
      });`,
  renderDynamicImport: () => ({ left: 'importLate(', right: ')' }),
};

/** A late module finds the ones that it needs in turn beside itself. */
const loadFromBesideModule = {
  name: 'load-from-beside-module',
  resolveDynamicImport(specifier) {
    const module = Object.keys(LATE_MODULES).find((name) => specifier.endsWith(`/${basename(name)}.js`));
    return { id: `./${LATE_MODULES[module]}`, external: true };
  },
};

export default [
  modules,

  bundle('src/script', 'glowbug.min.js', {
    format: 'iife',
    plugins: [loadFromBesideScript],
    // Chromium then compiles it while it downloads, off the main thread.
    preamble: '//# allFunctionsCalledOnLoad',
  }),
  bundle('src/script', 'glowbug.full.min.js', { format: 'iife' }),
  ...Object.entries(LATE_MODULES).map(([module, file]) =>
    bundle(module, file, { plugins: [loadFromBesideModule] }),
  ),
  bundle('overlay/collector/main', 'collector-page.min.js'),
];

import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import inject from '@rollup/plugin-inject';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import terser from '@rollup/plugin-terser';
import typescript from '@rollup/plugin-typescript';
import { simple as walk } from 'acorn-walk';
import { transformSync } from 'esbuild';
import MagicString from 'magic-string';
import { tsImport } from 'tsx/esm/api';

const ESM = 'dist/esm';

/** The oldest browsers that the files run in. package.json's `browserslist` says the same to the linter. */
const TARGET = ['chrome90', 'safari15', 'firefox91'];

/** The modules that glowbug.min.js fetches from beside itself on first use, and their file names. */
const LATE_MODULES = {
  'overlay/index': 'glowbug.overlay.min.js',
  'overlay/panels/console/evaluate': 'glowbug.evaluate.min.js',
  'overlay/state/record/read-file': 'glowbug.import.min.js',
  'overlay/feedback/feedback-form': 'glowbug.feedback.min.js',
  'overlay/player/screen-player': 'glowbug.player.min.js',
  'src/browser/screen/screen-recorder': 'glowbug.screen.min.js',
  'src/core/formats/har/har-export': 'glowbug.har.min.js',
  'src/core/formats/server-logs/server-logs': 'glowbug.server-logs.min.js',
  'src/core/formats/otlp/otlp': 'glowbug.otlp.min.js',
};

/** These are so large that even glowbug.full.min.js and the collector's page fetch them only when they are used. */
const ALWAYS_LATE = ['glowbug.player.min.js', 'glowbug.screen.min.js'];

/** These are copied into dist/esm/vendor, so that installing Glowbug does not install them and all that they depend on. */
const VENDORED = /^(@rrweb\/|fflate$)/;

const sourceOf = (module) => [`${module}.ts`, `${module}.tsx`].find(existsSync);

/** The same source gives the same id, so that the files of two builds of one version can be mixed. */
function hashOfSource() {
  const hash = createHash('sha256').update(JSON.parse(readFileSync('package.json', 'utf8')).version);
  for (const folder of ['src', 'overlay']) {
    const files = readdirSync(folder, { recursive: true }).filter((name) => /\.tsx?$/.test(name));
    for (const file of files.sort()) hash.update(readFileSync(`${folder}/${file}`));
  }
  return hash.digest('base64url').slice(0, 8);
}
const BUILD_ID = JSON.stringify(hashOfSource());

/** Names all that the build in dist was made from. It is written last, so a build that failed has none. */
const INPUTS_FILE = 'dist/.inputs';
const inputs = createHash('sha256').update(BUILD_ID);
for (const file of ['package.json', 'package-lock.json', 'rollup.config.mjs', 'tsconfig.json'].filter(
  existsSync,
))
  inputs.update(readFileSync(file));
const INPUTS = inputs.digest('base64url');
const noteInputs = { name: 'note-inputs', writeBundle: () => writeFileSync(INPUTS_FILE, INPUTS) };

// npm runs `prepare` at every install in the checkout, and twice for an install from a git URL.
if (process.env.ONLY_IF_CHANGED && existsSync(INPUTS_FILE) && readFileSync(INPUTS_FILE, 'utf8') === INPUTS) {
  console.log('dist is up to date.');
  process.exit();
}

const setBuildId = {
  name: 'set-build-id',
  transform: (code, id) => (id.endsWith('build-id.ts') ? code.replace(/["']unbuilt["']/, BUILD_ID) : null),
};

const { natives: nativesAndMore } = await tsImport('./src/browser/platform/natives.ts', import.meta.url);
const { buildId, unzoned, ...natives } = nativesAndMore;
const BOUND = '\0bound-globals';
const BOUND_FILE = `${ESM}/_virtual/_bound-globals.js`;
const exportName = (global) => global.replace('.', '_');

/** A module with an export for each global that src/browser/platform/natives.ts takes. */
const boundGlobals = {
  name: 'bound-globals',
  // As an entry it keeps every export, also those that only the libraries use.
  buildStart() {
    this.emitFile({ type: 'chunk', id: BOUND, preserveSignature: 'strict' });
  },
  resolveId: (id) => (id === BOUND ? id : null),
  load(id) {
    if (id !== BOUND) return null;
    const exports = Object.keys(natives).map(
      (name) => `export const ${exportName(name)} = /* @__PURE__ */ nativeNamed('${name}');`,
    );
    // A call that is marked pure can be left out of a bundle, where reading a property cannot.
    const reader = 'const nativeNamed = (name) => natives[name];';
    const source = JSON.stringify(resolve('src/browser/platform/natives.ts'));
    return [`import { natives } from ${source};`, reader, ...exports].join('\n');
  },
};

/** Has the modules in `include` read those globals from `module`, and not from the page. */
const bindGlobals = (include, module) =>
  inject({
    include,
    exclude: 'src/browser/platform/natives.ts',
    modules: Object.fromEntries(Object.keys(natives).map((name) => [name, [module, exportName(name)]])),
  });

/** rrweb parses an element's old style by setting an attribute, which a strict CSP reports. The CSSOM is allowed. */
const keepRrwebWithinCsp = {
  name: 'keep-rrweb-within-csp',
  transform(code, id) {
    if (!/@rrweb.record/.test(id)) return null;
    const call = 'old.setAttribute("style", m.oldValue)';
    if (!code.includes(call))
      this.error(`rrweb no longer has ${call}. Check whether this plug-in is still needed.`);
    return code.replace(call, 'old.style.cssText = m.oldValue');
  },
};

/** The libraries whose code is in the built files. */
const BUNDLED = [
  '@rrweb/record',
  '@rrweb/replay',
  'acorn',
  'error-stack-parser-es',
  'fflate',
  'idb',
  'preact',
];

/** The libraries that rrweb's own built files hold, in versions that it does not state. */
const INSIDE_RRWEB = ['@xstate/fsm', 'base64-arraybuffer', 'mitt', 'nanoid', 'picocolors', 'postcss'];

/** Throws if the library has no licence text. rrweb's packages leave theirs out. */
function licenceOf(name) {
  const { version, license, homepage } = JSON.parse(
    readFileSync(`node_modules/${name}/package.json`, 'utf8'),
  );
  const file = name.startsWith('@rrweb/')
    ? 'src/browser/screen/rrweb-licence.txt'
    : `node_modules/${name}/LICENSE`;
  const title = INSIDE_RRWEB.includes(name) ? `${name}, as part of rrweb` : `${name} ${version}`;
  return `${[title, license, homepage].filter(Boolean).join(', ')}\n\n${readFileSync(file, 'utf8')}`;
}

const listLicences = {
  name: 'list-licences',
  writeBundle: () =>
    writeFileSync('dist/LICENSES.txt', [...BUNDLED, ...INSIDE_RRWEB].map(licenceOf).join('\n')),
};

/** `h(tag, props, child)` is shorter than the automatic runtime's `jsx(tag, { ...props, children })`. */
const JSX_AS_CALLS = {
  jsx: 'react',
  jsxImportSource: undefined,
  jsxFactory: 'h',
  jsxFragmentFactory: 'Fragment',
};

/** TypeScript runs once, here. The single-file bundles are made from its output. */
const modules = {
  input: [
    'src/index',
    'src/script',
    'src/loader',
    'src/loader-script',
    'src/node/index',
    'src/node/vite/index',
    'src/node/commands/cli',
    'src/node/reproduce/playwright',
    'overlay/collector/main',
    'src/browser/replay-driver/main',
    ...Object.keys(LATE_MODULES),
  ].map(sourceOf),
  external: (id) => /^[a-z@][^:\\]+$|^node:/.test(id) && !/^(src|overlay)\//.test(id) && !VENDORED.test(id),
  output: {
    dir: ESM,
    preserveModules: true,
    preserveModulesRoot: '.',
    // npm leaves any folder named node_modules out of a package.
    entryFileNames: ({ name }) =>
      name.includes('node_modules')
        ? `vendor/${name.split('node_modules/').pop().replaceAll('/', '-')}.js`
        : '[name].js',
  },
  plugins: [
    { name: 'clean', buildStart: () => rmSync('dist', { recursive: true, force: true }) },
    // `npm run check` checks the types.
    typescript({ outDir: ESM, declaration: true, noCheck: true, exclude: ['demo/**'], ...JSX_AS_CALLS }),
    inject({ include: 'overlay/**/*.tsx', h: ['preact', 'h'], Fragment: ['preact', 'Fragment'] }),
    // Ahead of the next plug-in, which hands Rollup the syntax tree of the code as it saw it.
    setBuildId,
    // Not the logger, so that it stays small by itself. The script files bind that too, and the libraries.
    bindGlobals(
      ['src/browser/**', 'src/core/{config,formats,http,json,replay}/**', 'src/*.ts', 'overlay/**'],
      BOUND,
    ),
    boundGlobals,
    keepRrwebWithinCsp,
    listLicences,
    nodeResolve({ browser: true }),
  ],
};

/** Terser leaves the text of a template alone, so each `css` template goes through esbuild's CSS minifier. */
const minifyCss = {
  name: 'minify-css',
  transform(code) {
    const edited = new MagicString(code);
    walk(this.parse(code), {
      TaggedTemplateExpression({ tag, quasi: { quasis } }) {
        if (tag.name !== 'css' || quasis.length > 1) return;
        const [{ start, end, value }] = quasis;
        const minified = transformSync(value.raw, { loader: 'css', minify: true, target: TARGET });
        edited.update(start, end, minified.code.trim());
      },
    });
    return edited.hasChanged() ? edited.toString() : null;
  },
};

/** Acorn's property descriptors would inherit a `value` that the page has given to every object, and be refused. */
const isolateDescriptors = {
  name: 'isolate-descriptors',
  transform: (code, id) =>
    id.endsWith('acorn.mjs')
      ? code.replaceAll('{ configurable: true }', '{ __proto__: null, configurable: true }')
      : null,
};

// esbuild would spell out every `?.` for Chrome 90, whose one fault there is `f?.(...list, last)`.
const supported = { 'optional-chain': true };

const lowerSyntax = {
  name: 'lower-syntax',
  renderChunk: (code) => transformSync(code, { target: TARGET, supported, charset: 'utf8' }).code,
};

/** The compiler has checked that nothing assigns to a `const`, and one keyword compresses better than two. */
const constAsLet = {
  name: 'const-as-let',
  renderChunk(code) {
    const edited = new MagicString(code);
    walk(this.parse(code), {
      VariableDeclaration({ kind, start }) {
        if (kind === 'const') edited.update(start, start + kind.length, 'let');
      },
    });
    return edited.toString();
  },
};

function bundle(module, file, { plugins = [], preamble, ...output } = {}) {
  return {
    input: `${ESM}/${module}.js`,
    output: { file: `dist/${file}`, format: 'es', inlineDynamicImports: true, ...output },
    plugins: [
      ...plugins,
      minifyCss,
      isolateDescriptors,
      bindGlobals(
        [`${ESM}/src/core/{log,mask}/**`, '**/node_modules/{acorn,idb,preact,error-stack-parser-es}/**'],
        resolve(BOUND_FILE),
      ),
      nodeResolve({ browser: true }),
      lowerSyntax,
      // A classic script is decoded in its page's charset, and a module always as UTF-8.
      terser({
        ecma: 2020,
        compress: { passes: 2 },
        format: { ascii_only: output.format === 'iife', preamble },
      }),
      constAsLet,
    ],
  };
}

/** The late file that an `import()` in the compiled modules stands for. */
function lateFile(specifier) {
  const module = Object.keys(LATE_MODULES).find((name) => specifier.endsWith(`/${basename(name)}.js`));
  return LATE_MODULES[module];
}

/**
 * Has each `import()` fetch its late file from `folder`, an expression. `import()` needs no Trusted Types policy,
 * inherits the script's CSP nonce and loads with CORS. A browser remembers an import that failed, so each try after a
 * failure asks under a new URL.
 */
const loadFromFolder = (folder, files = Object.values(LATE_MODULES)) => ({
  name: 'load-from-folder',
  resolveDynamicImport: (specifier) =>
    files.includes(lateFile(specifier)) ? { id: lateFile(specifier), external: true } : null,
  intro: ({ dynamicImports }) =>
    dynamicImports.length
      ? `const scriptFolder = ${folder};
        let failedImports = 0;
        async function importLate(file) {
          try {
            const module = await import(scriptFolder + (failedImports ? file + '?' + failedImports : file));
            if (module.buildId === ${BUILD_ID}) return module;
            throw new TypeError(file + ' is of another version of Glowbug than the one that is running');
          } catch (error) {
            failedImports++;
            throw error;
          }
        }`
      : '',
  renderDynamicImport: () => ({ left: 'importLate(', right: ')' }),
});

// A module has no `currentScript`, but its loader knows where it is. In a worker only a stack names the file.
// This runs before the bound globals are set, so it uses none.
const SCRIPT_FOLDER = `/^[^?#]*\\//.exec(
  globalThis.document?.currentScript?.src ||
  globalThis[Object.getOwnPropertySymbols(Array.prototype)[0].constructor.for('glowbug.loader')]?.url ||
  /https?:.+?(?=:\\d+:\\d)/.exec(new globalThis.Error().stack)?.[0]
)?.[0] ?? './'`;
const loadFromBesideScript = loadFromFolder(SCRIPT_FOLDER);
const loadFromBesideModule = loadFromFolder(`'./'`);

const exportBuildId = {
  name: 'export-build-id',
  outro: `const ownBuildId = ${BUILD_ID}; export { ownBuildId as buildId };`,
};

/** Whatever keeps the recorder from starting, the page's own `onerror` must not hear of it. */
const guardStart = {
  name: 'guard-start',
  banner: 'try {',
  footer: `} catch (error) { console.error('Glowbug could not start:', error); }`,
};

export default [
  modules,

  bundle('src/script', 'glowbug.min.js', {
    format: 'iife',
    plugins: [loadFromBesideScript, guardStart],
    // Chromium then compiles it while it downloads, off the main thread.
    preamble: '//# allFunctionsCalledOnLoad',
  }),
  bundle('src/loader-script', 'glowbug.loader.min.js', { format: 'iife', plugins: [guardStart] }),
  bundle('src/script', 'glowbug.full.min.js', {
    format: 'iife',
    plugins: [loadFromFolder(SCRIPT_FOLDER, ALWAYS_LATE), guardStart],
  }),
  ...Object.entries(LATE_MODULES).map(([module, file]) =>
    bundle(module, file, { plugins: [loadFromBesideModule, exportBuildId] }),
  ),
  bundle('overlay/collector/main', 'collector-page.min.js', {
    plugins: [loadFromFolder(`'./'`, ALWAYS_LATE)],
  }),
  bundle('src/browser/replay-driver/main', 'reproduce-page.min.js', {
    format: 'iife',
    name: 'driver',
    plugins: [noteInputs],
  }),
];

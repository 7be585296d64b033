// One shop with the same bugs, from five bundlers, in two releases, in three engines.
import assert from 'node:assert/strict';
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { before, test } from 'node:test';
import { promisify } from 'node:util';
import terser from '@rollup/plugin-terser';
import * as esbuild from 'esbuild';
import puppeteer from 'puppeteer-core';
import { rollup } from 'rollup';
import { uploadMaps } from '../../src/node/commands/maps.js';
import { firefoxOptions, launchChromium } from '../support/browsers.js';
import { start } from '../support/collector.js';
import { recordedPage } from '../support/e2e.js';
import { reply, startSite } from '../support/site.js';
import { until } from '../support/until.js';
import { run, temporaryFolder } from '../support/uploads.js';
import { webkitLauncher } from '../support/webkit-launcher.js';

const external = createRequire(new URL('../external/', import.meta.url));
const vite = await import(external.resolve('vite'));

/**
 * The second release moves every line, and takes the minifier's first names for itself. The two counts fail with one
 * message. Without maps only their positions tell them apart in Chromium, so they lie further apart than they move.
 */
const sources = (isSecond) => ({
  'cart.js': `${isSecond ? 'export const tax = (sum) => sum * window.rate;\nexport const round = (sum) => sum.toFixed(window.digits);\n' : ''}
export function countItems(cart) {
  return cart.items.length;
}
export function prices(lines) {
  return lines.map((line) => line.product.price);
}
export function notify(${isSecond ? 'listener, fallback' : 'listener'}) {
  ${isSecond ? 'window.notified = fallback;' : ''}
  return listener(window.name) + listener(window.status);
}
class StockError extends Error {
  constructor(message) {
    super(message);
    this.name = 'StockError';
  }
}
export function reserve(id) {
  throw new StockError('No stock for item ' + id);
}
export function countCoupons(cart) {
  return cart.coupons.length;
}
export function pay(reason) {
  throw Object.assign(new Error(reason), { fingerprint: 'payment' });
}
`,
  'main.js': `import * as cart from './cart.js';
window.shop = cart;
`,
});

/** The page calls these, in this order. */
const BUGS = {
  countItems: '{}',
  countCoupons: '{}',
  prices: '[{}]',
  notify: '7',
  reserve: 'Date.now()',
  pay: 'navigator.userAgent + location.pathname',
};

const BUNDLERS = {
  vite: (input, outDir) =>
    vite.build({
      configFile: false,
      logLevel: 'error',
      root: join(input, '../..'),
      build: { outDir, assetsDir: '', sourcemap: true, rollupOptions: { input } },
    }),
  esbuild: (input, outdir) =>
    esbuild.build({
      entryPoints: [input],
      outdir,
      entryNames: '[name]-[hash]',
      bundle: true,
      minify: true,
      sourcemap: true,
    }),
  webpack: (entry, path) =>
    promisify(external('webpack'))({
      mode: 'production',
      context: join(entry, '../..'),
      entry,
      devtool: 'source-map',
      output: { path, filename: '[name].[contenthash].js' },
    }),
  async rollup(input, dir) {
    const bundle = await rollup({ input, plugins: [terser({ maxWorkers: 1 })] });
    await bundle.write({ dir, entryFileNames: '[name]-[hash].js', sourcemap: true });
  },
};

async function withPuppeteer(browser) {
  const page = await browser.newPage();
  return { open: (url) => page.goto(url), close: () => browser.close() };
}

const ENGINES = {
  Chrome: async () => withPuppeteer(await launchChromium({ shell: true })),
  Firefox: async () => withPuppeteer(await puppeteer.launch(firefoxOptions())),
  async Safari() {
    const launcher = webkitLauncher();
    await launcher.initialize();
    return { open: (url) => launcher.startSession('shop', url), close: () => launcher.stop() };
  },
};

const sourceMaps = temporaryFolder();
/** What each page load uploaded: `{ bundler, fields, events }`. */
const loads = [];

const CALLS = Object.entries(BUGS).map(([bug, argument]) => `setTimeout(() => shop.${bug}(${argument}));`);
const FAIL = `${CALLS.join(' ')} setTimeout(() => glowbug.flush(), 50)`;
/** The folder of each release of Next.js, whose maps go to the collector by `glowbug maps`. */
const nextBuilds = new Map();

/** A static export, built by Turbopack. Its root must hold both the project and the packages. */
async function buildNext(project, release) {
  const modules = join(external.resolve('next/package.json'), '../..');
  const config = { output: 'export', productionBrowserSourceMaps: true, turbopack: { root: '/' } };
  const out = join(project, 'out');
  symlinkSync(modules, join(project, 'node_modules'));
  mkdirSync(join(project, 'src/pages'));
  writeFileSync(join(project, 'next.config.mjs'), `export default ${JSON.stringify(config)}`);
  writeFileSync(
    join(project, 'src/pages/index.js'),
    `export default () => null; if (typeof window === 'object') import('../main.js').then(() => window.fail());`,
  );
  const env = { ...process.env, NEXT_TELEMETRY_DISABLED: '1' };
  const { code, stdout, stderr } = await run(
    process.execPath,
    [join(modules, 'next/dist/bin/next'), 'build', project],
    { env },
  );
  assert.equal(code, 0, stdout + stderr);
  nextBuilds.set(release, out);
  const scripts = readdirSync(out, { recursive: true }).filter((name) => name.endsWith('.js'));
  const html = readFileSync(join(out, 'index.html'), 'utf8');
  const body = `<script>window.fail = () => { ${FAIL} }</script>${html}`;
  return {
    [`/next/${release}`]: recordedPage({ upload: { url: '/reports' }, overlay: false, release }, body),
    ...Object.fromEntries(
      scripts.map((name) => [
        `/${name}`,
        (_, response) => reply(response, 200, 'text/javascript', readFileSync(join(out, name))),
      ]),
    ),
  };
}

async function build(bundler, release) {
  const project = temporaryFolder();
  mkdirSync(join(project, 'src'));
  for (const [name, text] of Object.entries(sources(release === '2.0')))
    writeFileSync(join(project, 'src', name), text);
  if (bundler === 'next') return buildNext(project, release);
  const folder = join(sourceMaps, release, bundler);
  await BUNDLERS[bundler](join(project, 'src/main.js'), folder);
  const name = readdirSync(folder).find((file) => file.endsWith('.js'));
  const body = `<script type="module">import '/${bundler}/${name}'; ${FAIL}</script>`;
  return {
    [`/${bundler}/${release}`]: recordedPage({ upload: { url: '/reports' }, overlay: false, release }, body),
    [`/${bundler}/${name}`]: (_, response) =>
      reply(response, 200, 'text/javascript', readFileSync(join(folder, name))),
  };
}

async function visitAll(launch, routes, builds) {
  const browser = await launch();
  try {
    for (const [bundler, release] of builds) {
      // Each on an origin of its own, with an empty record.
      const site = await startSite(routes);
      const errors = () => [
        ...new Map(
          site.reports
            .flatMap(({ events }) => events.filter(({ error }) => error))
            .map((event) => [event.id, event]),
        ).values(),
      ];
      try {
        await browser.open(`${site.url}/${bundler}/${release}`);
        await until(() => errors().length === Object.keys(BUGS).length);
      } finally {
        await site.close();
      }
      loads.push({ bundler, fields: { release, userAgent: site.reports[0].userAgent }, events: errors() });
    }
  } finally {
    await browser.close();
  }
}

before(async () => {
  const builds = [...Object.keys(BUNDLERS), 'next'].flatMap((bundler) =>
    ['1.0', '2.0'].map((release) => [bundler, release]),
  );
  const routes = {};
  for (const [bundler, release] of builds) Object.assign(routes, await build(bundler, release));
  for (const launch of Object.values(ENGINES)) await visitAll(launch, routes, builds);
});

/** Asserts that each bug is one failure, which has all of its failures and no other's. */
async function assertGrouped(t, chosen, options) {
  const collector = await start(t, options);
  for (const [release, folder] of options?.sourceMaps ? nextBuilds : [])
    await uploadMaps([folder, '--release', release, '--to', collector.url]);
  const bugs = Object.keys(BUGS);
  for (const { fields, events } of chosen)
    for (const [index, event] of events.entries())
      await collector.store([event], { ...fields, note: bugs[index] });
  const causes = await collector.list('causes');
  const found = [];
  for (const { id, count } of causes) {
    const notes = (await collector.list('reports', { cause: id })).map(({ note }) => note);
    found.push(`${[...new Set(notes)].join('+')} ×${count}`);
  }
  assert.deepEqual(found.sort(), bugs.map((bug) => `${bug} ×${chosen.length}`).sort());
  return { ...collector, causes };
}

test('with source maps, each bug is one failure over all bundlers, releases and engines', async (t) => {
  const { causes, get } = await assertGrouped(t, loads, { sourceMaps });
  const names = causes.map(({ frame }) => frame.function ?? 'a callback').reverse();
  assert.deepEqual(names, ['countItems', 'countCoupons', 'a callback', 'notify', 'reserve', 'pay']);
  const { id } = causes.at(-1);
  const { browsers, releases } = await get('api/cause', { id });
  assert.deepEqual(browsers.map(({ name }) => name).sort(), Object.keys(ENGINES));
  assert.deepEqual(
    releases.map(({ count }) => count),
    [15, 15],
  );
  const { lines, line, firstLine } = (await get('api/occurrence', { cause: id })).excerpt;
  assert.equal(lines[line - firstLine].trim(), 'return cart.items.length;');
});

for (const bundler of [...Object.keys(BUNDLERS), 'next']) {
  test(`without source maps, each bug of the ${bundler} build is one failure over releases and engines`, (t) =>
    assertGrouped(
      t,
      loads.filter((load) => load.bundler === bundler),
    ));
}

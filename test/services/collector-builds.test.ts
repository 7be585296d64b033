// One shop with the same bugs, from three bundlers, in two releases, in three engines.
import assert from 'node:assert/strict';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { before, test } from 'node:test';
import terser from '@rollup/plugin-terser';
import * as esbuild from 'esbuild';
import puppeteer from 'puppeteer-core';
import { rollup } from 'rollup';
import { firefoxOptions, launchChromium } from '../support/browsers.js';
import { start } from '../support/collector.js';
import { recordedPage } from '../support/e2e.js';
import { reply, startSite } from '../support/site.js';
import { until } from '../support/until.js';
import { temporaryFolder } from '../support/uploads.js';
import { webkitLauncher } from '../support/webkit-launcher.js';

const vite = await import(createRequire(new URL('../external/', import.meta.url)).resolve('vite'));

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
  Chrome: async () => withPuppeteer(await launchChromium()),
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

async function build(bundler, release) {
  const project = temporaryFolder();
  mkdirSync(join(project, 'src'));
  for (const [name, text] of Object.entries(sources(release === '2.0')))
    writeFileSync(join(project, 'src', name), text);
  const folder = join(sourceMaps, release, bundler);
  await BUNDLERS[bundler](join(project, 'src/main.js'), folder);
  const name = readdirSync(folder).find((file) => file.endsWith('.js'));
  const calls = Object.entries(BUGS).map(([bug, argument]) => `setTimeout(() => shop.${bug}(${argument}));`);
  const body = `<script type="module">import '/${bundler}/${name}'; ${calls.join(' ')} setTimeout(() => glowbug.flush(), 50)</script>`;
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
  const builds = Object.keys(BUNDLERS).flatMap((bundler) =>
    ['1.0', '2.0'].map((release) => [bundler, release]),
  );
  const routes = {};
  for (const [bundler, release] of builds) Object.assign(routes, await build(bundler, release));
  for (const launch of Object.values(ENGINES)) await visitAll(launch, routes, builds);
});

/** Asserts that each bug is one cause, which has all of its failures and no other's. */
async function assertGrouped(t, chosen, options) {
  const collector = await start(t, options);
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

test('with source maps, each bug is one cause over all bundlers, releases and engines', async (t) => {
  const { causes, get } = await assertGrouped(t, loads, { sourceMaps });
  const names = causes.map(({ frame }) => frame.function ?? 'a callback').reverse();
  assert.deepEqual(names, ['countItems', 'countCoupons', 'a callback', 'notify', 'reserve', 'pay']);
  const { id } = causes.at(-1);
  const { browsers, releases } = await get('api/cause', { id });
  assert.deepEqual(browsers.map(({ name }) => name).sort(), Object.keys(ENGINES));
  assert.deepEqual(
    releases.map(({ count }) => count),
    [9, 9],
  );
  const { lines, line, firstLine } = (await get('api/occurrence', { cause: id })).excerpt;
  assert.equal(lines[line - firstLine].trim(), 'return cart.items.length;');
});

for (const bundler of Object.keys(BUNDLERS)) {
  test(`without source maps, each bug of the ${bundler} build is one cause over releases and engines`, (t) =>
    assertGrouped(
      t,
      loads.filter((load) => load.bundler === bundler),
    ));
}

// First contentful paint with each script first in <head>, on Lighthouse's "slow 4G" with an empty cache.
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { launchChromium } from '../support/browsers.js';
import { reply, startSite } from '../support/site.js';
import { until } from '../support/until.js';
import { median, sentryBundle } from './measure.js';

const ROUNDS = +(process.env.ROUNDS ?? 7);
const SLOW_4G = { download: (1.6 * 1024 * 1024) / 8, upload: (750 * 1024) / 8, latency: 150 };

const SCRIPTS = {
  '/glowbug.loader.min.js': readFileSync('dist/glowbug.loader.min.js'),
  '/glowbug.min.js': readFileSync('dist/glowbug.min.js'),
  '/sentry.js': `${sentryBundle('init')};Sentry.init({ dsn: 'http://key@' + location.host + '/1' })`,
  '/sentry-replay.js': `${sentryBundle('init, replayIntegration')};Sentry.init({ dsn: 'http://key@' + location.host + '/1',
    replaysOnErrorSampleRate: 1, integrations: [Sentry.replayIntegration()] })`,
};
const PAGES = {
  bare: '',
  loader: '/glowbug.loader.min.js',
  'single file': '/glowbug.min.js',
  'Sentry, errors only': '/sentry.js',
  'Sentry with Replay': '/sentry-replay.js',
};

const routes = {};
for (const [path, source] of Object.entries(SCRIPTS)) {
  const zipped = gzipSync(source);
  routes[path] = (_, response) =>
    reply(response, 200, 'text/javascript', zipped, { 'content-encoding': 'gzip' });
}
Object.values(PAGES).forEach((src, index) => {
  routes[`/${index}`] = `<!doctype html><head>${src && `<script src="${src}"></script>`}</head><h1>Shop</h1>`;
});
const site = await startSite(routes);
const browser = await launchChromium();

const samples = Object.keys(PAGES).map(() => []);
for (let round = 0; round < ROUNDS; round++) {
  for (const [index, times] of samples.entries()) {
    const context = await browser.createBrowserContext();
    const page = await context.newPage();
    await page.emulateNetworkConditions(SLOW_4G);
    await page.goto(`${site.url}/${index}`);
    times.push(
      await until(() =>
        page.evaluate(`performance.getEntriesByName('first-contentful-paint')[0]?.startTime`),
      ),
    );
    await context.close();
  }
}
await browser.close();
await site.close();

console.log(`First contentful paint on slow 4G, medians of ${ROUNDS} interleaved rounds`);
console.table(
  Object.fromEntries(
    Object.keys(PAGES).map((name, index) => [name, { ms: Math.round(median(samples[index])) }]),
  ),
);

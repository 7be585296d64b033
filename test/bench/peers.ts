// Main-thread CPU of a page with each recorder, beside a bare one. ROUNDS and ONLY (names) shorten a run.
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { reply, startSite } from '../support/site.js';
import { pause } from '../support/until.js';
import {
  checkBudgets,
  DATA_ROUTES,
  EXTERNAL,
  sentryBundle,
  launchQuiet,
  median,
  meteredTab,
  repeat,
  REQUESTS,
} from './measure.js';

const ROUNDS = +(process.env.ROUNDS ?? 7);
/** Long enough for each tool's timers and idle work to run. */
const SETTLE_MS = 1000;
const MAX_SHARE_OF_BEST_PEER = 0.6;

const TOOLS = {
  bare: ['', ''],
  Glowbug: [readFileSync('dist/glowbug.min.js'), ''],
  eruda: [readFileSync(`${EXTERNAL}/node_modules/eruda/eruda.js`), 'eruda.init()'],
  vConsole: [readFileSync(`${EXTERNAL}/node_modules/vconsole/dist/vconsole.min.js`), 'new VConsole()'],
  'Sentry with Replay': [
    sentryBundle('init, replayIntegration'),
    `Sentry.init({ dsn: 'http://key@' + location.host + '/1', replaysSessionSampleRate: 0, replaysOnErrorSampleRate: 1,
      integrations: [Sentry.replayIntegration({ networkDetailAllowUrls: [location.origin] })] })`,
  ],
};
const LOADS = {
  'fetch 2 KB': repeat(500, REQUESTS.fetch('/small')),
  'XHR 2 KB': repeat(500, REQUESTS.xhr('/small')),
  'fetch 1 MB': repeat(50, REQUESTS.fetch('/large')),
};

const names = Object.keys(TOOLS).filter((name) => (process.env.ONLY ?? name).includes(name));
const routes = { ...DATA_ROUTES, '/blank': '<!doctype html>' };
names.forEach((name, index) => {
  routes[`/${index}.js`] = (_, response) => reply(response, 200, 'text/javascript', TOOLS[name][0]);
  routes[`/${index}`] =
    `<!doctype html><body><h1>Shop</h1><script src="/${index}.js"></script><script>${TOOLS[name][1]}</script>`;
});
const site = await startSite(routes);
const browser = await launchQuiet();

const samples = Object.fromEntries(names.map((name) => [name, []]));
for (let round = 0; round < ROUNDS; round++) {
  for (const [index, name] of names.entries()) {
    const tab = await meteredTab(browser, `${site.url}/blank`);
    // A new window's own start-up would compete for the cores.
    await pause(SETTLE_MS);
    const cost = async (work) => {
      const before = await tab.cpu();
      await work();
      await pause(SETTLE_MS);
      await tab.page.evaluate('window.glowbug?.flush()');
      return (await tab.cpu()) - before;
    };
    const sample = { start: await cost(() => tab.page.goto(`${site.url}/${index}`)) };
    for (const [load, source] of Object.entries(LOADS))
      sample[load] = await cost(() => tab.page.evaluate(source));
    if (name === 'Glowbug') {
      const recorded = await tab.page.evaluate(
        `glowbug.events().then((events) => events.filter((event) => event.http?.responseBody.text).length)`,
      );
      if (recorded !== 1050) throw new Error(`Glowbug recorded ${recorded} of 1050 bodies`);
    }
    samples[name].push(sample);
    site.requests.length = 0;
    await tab.close();
  }
}
console.log(`${await browser.version()}, medians of ${ROUNDS} interleaved rounds`);
await browser.close();
await site.close();

const ms = (name, load) => median(samples[name].map((sample) => sample[load]));
const added = (name, load) => ms(name, load) - ms('bare', load);
const peers = names.slice(2);
const share = (load) => added('Glowbug', load) / Math.min(...peers.map((peer) => added(peer, load)));
const row = (start, load) => ({
  'start, added ms': start,
  ...Object.fromEntries(Object.keys(LOADS).map((name) => [name, load(name)])),
});

console.table({
  bare: row('', (load) => `${ms('bare', load).toFixed(0)} ms`),
  ...Object.fromEntries(
    names.slice(1).map((name) => [
      name,
      {
        ...row(
          added(name, 'start').toFixed(1),
          (load) => `${(ms(name, load) / ms('bare', load)).toFixed(2)}x`,
        ),
        'gzip KiB': (gzipSync(TOOLS[name][0]).length / 1024).toFixed(1),
      },
    ]),
  ),
  ...(peers.length && {
    'share of the best peer’s cost': row(share('start').toFixed(2), (load) => share(load).toFixed(2)),
  }),
});
checkBudgets(
  ['start', ...Object.keys(LOADS)].map((load) => [
    `${load}, as a share of the best peer's cost,`,
    share(load),
    MAX_SHARE_OF_BEST_PEER,
  ]),
);

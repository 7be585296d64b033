// What recording the screen costs on Swagger UI, beside Sentry's Replay. Run test/applications/install first, or
// install only swagger-ui-dist there. ROUNDS shortens a run.
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import swagger from '../applications/apps/swagger-ui.js';
import { reply, startSite } from '../support/site.js';
import { pause, until } from '../support/until.js';
import { checkBudgets, launchQuiet, median, meteredTab, sentryBundle } from './measure.js';

const ROUNDS = +(process.env.ROUNDS ?? 3);
const SETTLE_MS = 1000;

const glowbug = (screen) =>
  `glowbugConfig = { upload: { url: '/upload', gzip: true }, capture: { screen: ${screen} } };${readFileSync('dist/glowbug.min.js')}`;
// Sentry compresses in a worker, whose CPU is not counted. Glowbug compresses on the main thread.
const sentry = (names, options) =>
  `${sentryBundle(names)};Sentry.init({ dsn: 'http://key@' + location.host + '/1', tunnel: '/upload', ${options} })`;
const TOOLS = {
  Glowbug: glowbug(false),
  'Glowbug with screen': glowbug(true),
  Sentry: sentry('init', ''),
  'Sentry with Replay': sentry(
    'init, replayIntegration',
    'replaysOnErrorSampleRate: 1, integrations: [Sentry.replayIntegration({ minReplayDuration: 0 })]',
  ),
};

const TYPES = { js: 'text/javascript', css: 'text/css', json: 'application/json', html: 'text/html' };
const files = swagger.files();
const routes = {
  '/blank': '<!doctype html>',
  '/upload': (_, response) => reply(response, 200, TYPES.json, '{}'),
};
for (const [name, content] of Object.entries(files))
  routes[`/${name}`] = (_, response) => reply(response, 200, TYPES[name.split('.').pop()], content);
Object.values(TOOLS).forEach((source, index) => {
  routes[`/dist/${index}.js`] = (_, response) => reply(response, 200, TYPES.js, source);
  routes[`/${index}`] = files['index.html'].replace(
    '</head>',
    `<script src="/dist/${index}.js"></script></head>`,
  );
});
const site = await startSite(routes);
const browser = await launchQuiet();

async function useSwagger(page) {
  const click = async (selector) => (await page.waitForSelector(selector)).click();
  await click('.opblock-get button');
  await click('.try-out__btn');
  await (await page.waitForSelector('[placeholder=colour]')).type('dark green');
  for (let count = 0; count < 3; count++) {
    await click('button.execute');
    await click('button.btn-clear');
  }
  await click('.opblock-post button');
}

async function measure(name, index) {
  const tab = await meteredTab(browser, `${site.url}/blank`);
  site.requests.length = 0;
  const before = await tab.cpu();
  await tab.page.goto(`${site.url}/${index}`);
  await useSwagger(tab.page);
  await tab.page.evaluate(`setTimeout(() => { throw new Error('Planted'); })`);
  const uploads = () => site.requests.filter(({ url }) => url.startsWith('/upload'));
  const proof = { 'Sentry with Replay': 'replay_recording' }[name] ?? '';
  await until(() => uploads().some(({ body }) => body.includes(proof)));
  await pause(SETTLE_MS);
  const cpu = (await tab.cpu()) - before;
  // Sentry compresses its recording itself, and Glowbug the whole upload.
  const bytes = uploads().reduce((sum, { body }) => sum + body.length, 0);
  await tab.close();
  return { cpu, bytes };
}

const samples = Object.keys(TOOLS).map(() => []);
for (let round = 0; round < ROUNDS; round++)
  for (const [index, name] of Object.keys(TOOLS).entries()) samples[index].push(await measure(name, index));
await browser.close();
await site.close();

const late = { 'Glowbug with screen': gzipSync(readFileSync('dist/glowbug.screen.min.js')).length };
const rows = Object.entries(TOOLS).map(([name, source], index) => ({
  name,
  'CPU ms': Math.round(median(samples[index].map(({ cpu }) => cpu))),
  'uploaded bytes': median(samples[index].map(({ bytes }) => bytes)),
  'script bytes': gzipSync(source).length + (late[name] ?? 0),
}));
console.log(
  `Main thread, from loading the page to the upload of an error. Medians of ${ROUNDS} interleaved rounds`,
);
console.table(rows);
const [plain, withScreen, plainSentry, withReplay] = rows;
checkBudgets(
  ['CPU ms', 'uploaded bytes', 'script bytes'].map((figure) => [
    `what the screen adds, in ${figure},`,
    withScreen[figure] - plain[figure],
    withReplay[figure] - plainSentry[figure],
  ]),
);

import assert from 'node:assert/strict';
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, test } from 'node:test';
import { fileURLToPath } from 'node:url';
import react from '@vitejs/plugin-react';
import { build, createServer, preview, resolveConfig } from 'vite';
import glowbug from '../../../dist/esm/src/node/vite/index.js';
import { freePort } from '../../services/daemons.js';
import { launchChromium } from '../../support/browsers.js';
import { startSite } from '../../support/site.js';
import { webkitLauncher } from '../../support/webkit-launcher.js';
import { until } from '../../support/until.js';
import { writeFiles } from '../../support/collector.js';
import { anEvent, aReport, getJson, send, temporaryFolder, upload } from '../../support/uploads.js';

let browser;
before(async () => (browser = await launchChromium({ shell: true })));
after(() => browser.close());

function createApp(options, more) {
  const root = temporaryFolder();
  cpSync(new URL('app', import.meta.url), root, { recursive: true });
  mkdirSync(join(root, 'node_modules'));
  for (const name of ['react', 'react-dom'])
    symlinkSync(
      fileURLToPath(new URL(`../node_modules/${name}`, import.meta.url)),
      join(root, 'node_modules', name),
    );
  return { root, configFile: false, logLevel: 'silent', plugins: [react(), glowbug(options)], ...more };
}

async function open(t, url) {
  const context = await browser.createBrowserContext();
  t.after(() => context.close());
  const page = await context.newPage();
  await page.goto(url);
  await page.waitForSelector('#pay');
  return page;
}

async function develop(t, options, more) {
  const app = createApp(options, { ...more, server: { host: '127.0.0.1', port: await freePort() } });
  const server = await (await createServer(app)).listen();
  t.after(() => server.close());
  const [url] = server.resolvedUrls.local;
  const reports = async () => (await getJson(`${url}__glowbug/api/reports`)).items;
  const edit = (name, change) => {
    const path = join(app.root, 'src', name);
    writeFileSync(path, change(readFileSync(path, 'utf8')));
  };
  const read = ({ id }) => getJson(`${url}__glowbug/api/report?id=${id}`);
  return { root: app.root, server, url, reports, read, edit, page: await open(t, url) };
}

function placesOf({ events }) {
  const { frames } = events.findLast((event) => event.source === 'error').error;
  return frames.slice(0, 2).map(({ file, line }) => `${file}:${line}`);
}

test('a stack has the lines that the code had when it failed, across hot updates and a restart', async (t) => {
  const { server, page, reports, read, edit } = await develop(t);
  assert.equal(await page.evaluate('wasFirst'), true);
  await page.click('#add');
  await page.click('#pay');
  const first = await until(async () => (await reports())[0]);

  edit('app.jsx', (code) => `\n\n\n${code.replace('Added', 'Got')}`);
  await page.waitForFunction(`document.body.textContent.includes('Got 1')`);
  edit('total.js', (code) => `globalThis.isEdited = true;\n${code.replace('lines', 'items')}`);
  await page.waitForFunction('globalThis.isEdited');
  const second = await until(async () => {
    await page.click('#pay');
    return (await reports()).find(({ title }) => title.includes('items'));
  });
  assert.deepEqual(placesOf(await read(second)), ['src/total.js:3', 'src/app.jsx:14']);

  await Promise.all([page.waitForNavigation(), server.restart()]);
  await page.waitForSelector('#pay');
  const old = await read(first);
  assert.deepEqual(placesOf(old), ['src/total.js:2', 'src/app.jsx:11']);
  assert.ok(old.excerpt.lines.includes('  return cart.lines.length;'));
  assert.match(old.events.at(-1).error.frames[2].file, /react-dom\/cjs\//);
});

test("under a base, Vite's compile errors, socket and restart start no report", async (t) => {
  const { server, page, reports, read, edit } = await develop(t, {}, { base: '/shop/' });
  const hasError = (pattern) =>
    until(async () =>
      (await page.evaluate('glowbug.events()').catch(() => [])).some(
        ({ priority, message }) => priority === 3 && pattern.test(message),
      ),
    );
  edit('app.jsx', (code) => `${code}<<<`);
  await hasError(/\[vite\]/);
  await page.reload();
  await hasError(/Failed to load script/);
  edit('app.jsx', (code) => code.replace('<<<', ''));
  await page.waitForSelector('#pay');
  await Promise.all([page.waitForNavigation(), server.restart()]);
  await page.waitForSelector('#pay');
  await page.evaluate('glowbug.flush()');
  assert.deepEqual(await reports(), []);
  const events = await page.evaluate('glowbug.events()');
  assert.deepEqual(
    events.filter(({ http, source }) => http || source === 'glowbug'),
    [],
  );

  await page.click('#pay');
  const report = await read(await until(async () => (await reports())[0]));
  assert.deepEqual(placesOf(report), ['src/total.js:2', 'src/app.jsx:11']);
  await page.evaluate('glowbug.open()');
  await page.waitForSelector('glowbug-overlay >>> [role=tab]');
});

test('the config reaches the page with its patterns and functions, and Vite does not serve the data', async (t) => {
  const redact = {
    names: [/^iban$/],
    hook(event) {
      event.message = event.message.replace('Ann', 'Ånon');
    },
  };
  const config = { release: '2.4.0', redact, upload: { url: '/production' } };
  const { root, server, url, page, reports, read } = await develop(t, { config, data: 'my (reports)' });
  await page.evaluate(`glowbug.logger.err('Ann failed', { iban: 'DE1' })`);
  const { release, events } = await read(await until(async () => (await reports())[0]));
  const { message, extra } = events.at(-1);
  assert.deepEqual([release, message, extra], ['2.4.0', 'Ånon failed', { iban: '[masked]' }]);

  const database = readdirSync(join(root, 'my (reports)')).find((name) => /\.(db|sqlite)$/.test(name));
  for (const folder of ['', `@fs${root}/`])
    assert.equal((await send(`${url}${folder}my%20(reports)/${database}`)).status, 403);
  const fromPhone = { headers: { host: '192.168.1.2' } };
  assert.equal((await send(`${url}__glowbug/api/reports`, fromPhone)).status, 403);
  assert.equal((await upload(`${url}__glowbug`, aReport([anEvent()]), fromPhone.headers)).status, 200);
  const { deny } = (await resolveConfig({ root, configFile: false }, 'serve')).server.fs;
  assert.deepEqual(server.config.server.fs.deny.slice(0, -1), deny);
});

test('a production build has nothing of it unless asked, and then uploads where it is told', async (t) => {
  const plain = createApp();
  await build(plain);
  const built = readdirSync(join(plain.root, 'dist'), { recursive: true });
  assert.doesNotMatch(built.join(), /glowbug/);
  assert.doesNotMatch(readFileSync(join(plain.root, 'dist/index.html'), 'utf8'), /recorder/);

  const site = await startSite();
  t.after(site.close);
  const app = createApp({ build: true, config: { upload: { url: `${site.url}/reports` } } }, { base: './' });
  await build(app);
  const server = await preview({ ...app, preview: { host: '127.0.0.1', port: await freePort() } });
  t.after(() => server.close());
  const page = await open(t, server.resolvedUrls.local[0]);
  assert.equal(await page.evaluate('wasFirst'), true);
  await page.click('#pay');
  assert.match((await until(() => site.reports[0])).events.at(-1).message, /^TypeError/);
  await page.evaluate('glowbug.open()');
  await page.waitForSelector('glowbug-overlay >>> [role=tab]');
});

const PLAIN_APP = {
  'index.html':
    '<!doctype html><head></head><button id="pay">Pay</button><script type="module" src="/main.js"></script>',
  'main.js': `import './total.js';\ndocument.querySelector('#pay').onclick = () => globalThis.total({});`,
  'total.js': `globalThis.total = (cart) => {\n  return cart.lines.length;\n};\nimport.meta.hot?.accept();\n`,
};
const plainApp = (options, more, files = PLAIN_APP) => ({
  root: writeFiles(files),
  configFile: false,
  logLevel: 'silent',
  plugins: [glowbug(options)],
  ...more,
});

async function serve(t, vite, app) {
  const server = await vite.createServer({ ...app, server: { host: '127.0.0.1', port: await freePort() } });
  await server.listen();
  t.after(() => server.close());
  const [url] = server.resolvedUrls.local;
  const reports = async () => (await getJson(`${url}__glowbug/api/reports`)).items;
  async function firstFrame() {
    const { id } = await until(async () => (await reports())[0]);
    return placesOf(await getJson(`${url}__glowbug/api/report?id=${id}`))[0];
  }
  return { server, url, reports, firstFrame };
}

for (const name of ['vite-5', 'vite-6', 'vite-7']) {
  test(`in ${name}, a restart starts no report, a failure is mapped, and a build gets the tag`, async (t) => {
    const vite = await import(name);
    const app = plainApp({ build: true });
    const { server, url, reports, firstFrame } = await serve(t, vite, app);
    const page = await open(t, url);
    await page.waitForNetworkIdle({ idleTime: 100 });
    await Promise.all([page.waitForNavigation(), server.restart()]);
    await page.evaluate('glowbug.flush()');
    assert.deepEqual(await reports(), []);
    await page.click('#pay');
    assert.equal(await firstFrame(), 'total.js:2');
    await vite.build(app);
    const [, src] = /src="([^"]*recorder\.js)"/.exec(readFileSync(join(app.root, 'dist/index.html'), 'utf8'));
    assert.match(readFileSync(join(app.root, 'dist', src), 'utf8'), /glowbugConfig/);
  });
}

test('with bundledDev, the collector stays open and maps the bundle', async (t) => {
  const { url, firstFrame } = await serve(
    t,
    { createServer },
    plainApp({}, { experimental: { bundledDev: true } }),
  );
  await (await open(t, url)).click('#pay');
  assert.equal(await firstFrame(), 'total.js:2');
});

test('in WebKit, whose stacks leave out the query, a stack after a hot update has the new lines', async (t) => {
  const app = plainApp({}, {}, { ...PLAIN_APP, 'main.js': `import './total.js';\nfetch('/ready');` });
  const { server, url, firstFrame } = await serve(t, { createServer }, app);
  const launcher = webkitLauncher();
  await launcher.initialize();
  t.after(() => launcher.stop());
  await launcher.startSession('shop', url);
  await until(() => server.ws.clients.size);
  writeFileSync(join(app.root, 'total.js'), `setTimeout(() => total({}));\n\n\n\n\n${PLAIN_APP['total.js']}`);
  assert.equal(await firstFrame(), 'total.js:7');
});

test('the tag that a framework writes itself works under a base, and in a build with no HTML', async (t) => {
  const app = plainApp({ build: true }, { base: '/_nuxt/' });
  const { url } = await serve(t, { createServer }, app);
  assert.match((await send(new URL('/__glowbug/recorder.js', url))).text, /"\/_nuxt\/__glowbug\/reports"/);
  assert.equal((await send(new URL('/__glowbug/', url))).headers.location, '/_nuxt/__glowbug/');
  await build({ ...app, build: { rollupOptions: { input: join(app.root, 'main.js') } } });
  assert.ok(readdirSync(join(app.root, 'dist/__glowbug')).includes('recorder.js'));
});

test('with the loader, a build blocks on a small file, and still reports and opens the overlay', async (t) => {
  const site = await startSite();
  t.after(site.close);
  const app = plainApp({ build: true, loader: true, config: { upload: { url: `${site.url}/reports` } } });
  await build(app);
  const [, src] = /src="([^"]*recorder\.js)"/.exec(readFileSync(join(app.root, 'dist/index.html'), 'utf8'));
  const size = (name) => readFileSync(join(app.root, 'dist', src, '..', name)).length;
  assert.ok(size('recorder.js') < size('glowbug.min.js') / 2);
  const server = await preview({ ...app, preview: { host: '127.0.0.1', port: await freePort() } });
  t.after(() => server.close());
  const page = await open(t, server.resolvedUrls.local[0]);
  await page.click('#pay');
  assert.match((await until(() => site.reports[0])).events.at(-1).message, /^TypeError/);
  await page.evaluate('glowbug.open()');
  await page.waitForSelector('glowbug-overlay >>> [role=tab]');
});

test('the tag follows renderBuiltUrl', async () => {
  const app = plainApp(
    { build: true },
    { experimental: { renderBuiltUrl: (name) => `https://cdn.example/${name}` } },
  );
  await build(app);
  assert.match(
    readFileSync(join(app.root, 'dist/index.html'), 'utf8'),
    /"https:\/\/cdn\.example\/assets\/glowbug-\w+\/recorder\.js"/,
  );
});

test('a bad option names its key', () => {
  assert.throws(() => glowbug({ config: { relase: '1' } }), /options\.config\.relase is "1"/);
  assert.throws(() => glowbug({ build: true, config: { user: new Map() } }), /config\.user is .*plain data/);
  assert.throws(
    () => glowbug({ build: true, config: { onError: Math.max } }),
    /config\.onError is .*source text/,
  );
});

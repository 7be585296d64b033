// The built command, and the tests that it writes, on the demo and on pages that misbehave.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, readFile, symlink, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { after, it } from 'node:test';
import { chromium } from 'playwright-core';
import { startDemo } from '../../demo/demo.js';
import { startCollector } from '../../src/node/index.js';
import { chromiumOptions } from '../support/browsers.js';
import { LEAN_ARGS } from './browser-args.js';
import { reply, startSite } from '../support/site.js';
import { until } from '../support/until.js';
import { event, request, text } from '../unit/overlay/samples.js';
import { loadApps, record, scratch, serveBuild } from './stage.js';

const { executablePath, args, env = process.env } = await chromiumOptions({ shell: true });
const browser = await chromium.launch({ executablePath, args: [...args, ...LEAN_ARGS], env });
after(() => browser.close());

const node = (command, more = {}, cwd?) =>
  new Promise((done) => {
    const options = {
      cwd,
      env: { ...env, CHROME_PATH: executablePath, NODE_TEST_CONTEXT: undefined, ...more },
    };
    execFile(process.execPath, command, options, (error, stdout, stderr) =>
      done({ code: error?.code ?? 0, stdout, output: stdout + stderr }),
    );
  });
const glowbug = (flags, more?) => node(['dist/esm/src/node/commands/cli.js', ...flags], more);

function assertEnd({ code, output }, expectedCode, pattern) {
  assert.match(output, pattern);
  assert.equal(code, expectedCode, output);
}

async function save(name, content) {
  await writeFile(join(scratch, name), typeof content === 'string' ? content : JSON.stringify(content));
  return join(scratch, name);
}

/** Runs a generated test with @playwright/test, in a project of its own. */
async function runSpec(source, url, more = {}) {
  const project = await mkdtemp(join(scratch, 'project-'));
  await mkdir(join(project, 'node_modules'));
  await symlink(resolve('.'), join(project, 'node_modules/glowbug'));
  await symlink(resolve('test/external/node_modules/@playwright'), join(project, 'node_modules/@playwright'));
  await writeFile(join(project, 'bug.spec.js'), source);
  return node(['node_modules/@playwright/test/cli.js', 'test'], { GLOWBUG_URL: url, ...more }, project);
}

const load = () => event({ source: 'navigation', extra: { type: 'load', url: 'https://shop.example/' } });
const failure = (message) =>
  event({ source: 'error', priority: 3, message: `Error: ${message}`, error: { name: 'Error', message } });

it('reproduces the demo’s failures from the collector’s download, and makes no new report', async (t) => {
  const demo = await startDemo();
  t.after(() => demo.close());
  const received = async () => (await (await fetch(`${demo.url}/received`)).json()).items;
  async function reportOf(button, title) {
    const page = await browser.newPage();
    await page.goto(demo.url);
    await page.waitForSelector('#products li');
    await page.click(button);
    const { id } = await until(async () => (await received()).find((item) => title.test(item.title)));
    await page.close();
    return save(`${id}.json`, await (await fetch(`${demo.collectorUrl}/download/report?id=${id}`)).text());
  }

  const coupon = await glowbug(['reproduce', await reportOf('#coupon', /percent/), '--url', demo.url]);
  assertEnd(coupon, 1, /click button "Apply coupon[^]*Reproduced: TypeError.*percent/);
  const checkout = ['reproduce', await reportOf('#checkout', /500/), '--url', demo.url];
  assertEnd(await glowbug(checkout), 125, /Add --live/);
  assertEnd(await glowbug([...checkout, '--live']), 1, /Reproduced: POST .*checkout 500/);
  assert.equal((await received()).length, 2);
});

it('takes a report by its id, with its environment, and exports a test that passes once the bug is fixed', async (t) => {
  const apps = await loadApps('plain');
  const data = join(scratch, 'data');
  const collector = await startCollector({ port: 0, data });
  t.after(() => collector.close());

  for (const app of apps.filter(({ name }) => /Greenwich|values choose/.test(name))) {
    const upload = JSON.parse(await readFile(await record(browser, app), 'utf8'));
    await fetch(`${collector.url}/reports`, { method: 'POST', body: JSON.stringify(upload) });
    const [broken, fixed] = await Promise.all([serveBuild(app, false), serveBuild(app, true)]);
    t.after(() => Promise.all([broken.close(), fixed.close()]));
    if (app.device)
      assertEnd(
        await glowbug(['reproduce', upload.id, '--data', data, '--url', fixed.url]),
        0,
        /Not reproduced/,
      );

    const { stdout } = await glowbug([
      'export',
      '--data',
      data,
      '--report',
      upload.id,
      '--format',
      'playwright',
    ]);
    const play = ({ url }) => runSpec(stdout, url);
    assertEnd(await play(broken), 1, new RegExp(`Received: .*${app.fails.source}`));
    assertEnd(await play(fixed), 0, /1 passed/);
  }
});

it('signs in with the developer’s storage state, in the command and in the test', async (t) => {
  const site = await startSite({
    '/login': 'Please sign in',
    '/': (request, response) =>
      request.headers.cookie === 'session=mine'
        ? reply(response, 200, 'text/html', '<script>throw new Error("inside")</script>')
        : reply(response, 302, 'text/html', '', { location: '/login' }),
  });
  t.after(() => site.close());
  const cookies = [{ name: 'session', value: 'mine', domain: '127.0.0.1', path: '/' }];
  const state = await save('state.json', { cookies, origins: [] });
  const report = await save('signed-in.json', { v: 1, events: [load(), failure('inside')] });

  const run = await glowbug(['reproduce', report, '--url', site.url, '--storage-state', state]);
  assertEnd(run, 1, /Reproduced: Error: inside/);
  const { stdout } = await glowbug(['export', '--report', report, '--format', 'playwright']);
  assertEnd(await runSpec(stdout, site.url, { GLOWBUG_STORAGE_STATE: state }), 1, /Received: .*inside/);
});

it('does not pass a report that begins before its first URL, and takes the page as --start', async (t) => {
  const shop = (open) => `<button onclick="history.pushState(null, '', '/orders/7'); ${open}">Order</button>`;
  const buggy = shop("throw new Error('no address')");
  const site = await startSite({ '/': buggy, '/orders/7': buggy });
  t.after(() => site.close());
  const events = [
    event({ source: 'click', message: 'click Order', extra: { target: { role: 'button', name: 'Order' } } }),
    event({
      source: 'navigation',
      message: 'push',
      extra: { type: 'push', url: 'https://shop.test/orders/7' },
    }),
    failure('no address'),
  ];
  const file = await save('partial.json', { v: 1, id: 'PARTIAL', events });
  const reproduce = (...flags) => glowbug(['reproduce', file, '--url', site.url, ...flags]);
  assertEnd(await reproduce(), 1, /--start \/ \(a guess\):\n.*open \/\n.*click Order\nReproduced/);

  site.routes['/'] = site.routes['/orders/7'] = shop('');
  const [guessed, told, wrong] = await Promise.all([
    reproduce(),
    reproduce('--start', '/'),
    reproduce('--start', 'cart'),
  ]);
  assertEnd(guessed, 125, /Cannot tell.*lacks the beginning.*--start PATH/);
  assertEnd(told, 0, /Not reproduced/);
  assertEnd(wrong, 125, /--start.*a path/);
});

it('confirms a fix with the test of a run that failed, though the report lacks older steps', async (t) => {
  const site = await startSite({ '/': `<button onclick="throw new Error('unpaid')">Pay</button>` });
  t.after(() => site.close());
  const events = [
    event({ source: 'step', message: 'Earlier steps are left out', extra: { action: 'omitted' } }),
    event({ source: 'click', message: 'click Pay', extra: { target: { role: 'button', name: 'Pay' } } }),
    failure('unpaid'),
  ];
  const file = await save('long.json', { v: 1, id: 'LONG', events });
  const path = join(scratch, 'long.spec.js');
  assertEnd(await glowbug(['reproduce', file, '--url', site.url, '--test', path]), 1, /Reproduced/);

  site.routes['/'] = '<button>Pay</button>';
  assertEnd(await runSpec(await readFile(path, 'utf8'), site.url), 0, /1 passed/);
});

it('goes from the list of failures to the fewest steps and a verified fix, over HTTP alone', async (t) => {
  const token = 'a token with spaces';
  const collector = await startCollector({ port: 0, data: join(scratch, 'listed'), token });
  const names = ['Menu', 'Add', 'Help', 'Sort', 'Pay', 'Back'];
  const shop = (
    pay,
  ) => `${names.map((name) => `<button id=${name}>${name}</button>`).join('')}<input aria-label=Note><script>
    Add.onclick = () => (Pay.onclick = () => { ${pay} });
    Back.onclick = () => { throw new Error('later') };</script>`;
  const site = await startSite({ '/': shop("throw new Error('unpaid')") });
  t.after(() => Promise.all([collector.close(), site.close()]));
  const click = (name) =>
    event({ source: 'click', message: `click ${name}`, extra: { target: { role: 'button', name } } });
  const note = { action: 'fill', kind: 'text', length: 5, target: { role: 'textbox', name: 'Note' } };
  const events = [
    load(),
    event({ source: 'step', message: 'fill Note', extra: note }),
    ...names.slice(0, -1).map(click),
    failure('unpaid'),
    click('Back'),
    failure('later'),
  ];
  await fetch(`${collector.url}/reports`, {
    method: 'POST',
    body: JSON.stringify({ v: 1, id: 'TWO', events }),
  });

  const signedIn = (...flags) => glowbug(flags, { GLOWBUG_TOKEN: token });
  const [anonymous, listed] = await Promise.all([
    glowbug(['failures', collector.url]),
    signedIn('failures', collector.url, '--json'),
  ]);
  assertEnd(anonymous, 1, /Set GLOWBUG_TOKEN/);
  const { address, command } = JSON.parse(listed.stdout).failures.find(({ title }) => /unpaid/.test(title));
  assert.ok(command.includes(`"${address}"`));

  const path = join(scratch, 'short.spec.js');
  const shortened = await signedIn('reproduce', address, '--url', site.url, '--shorten', '--test', path);
  assertEnd(
    shortened,
    1,
    /Reproduced: Error: unpaid[^]*\n {2}1\. open \/\n {2}2\. click Add\n {2}3\. click Pay\n$/,
  );
  assertEnd(await runSpec(await readFile(path, 'utf8'), site.url), 1, /Received: .*unpaid/);

  site.routes['/'] = shop('');
  const [fixed, exported] = await Promise.all([
    signedIn('reproduce', address, '--url', site.url, '--json', '--value', 'Note=hello'),
    signedIn('export', '--report', address, '--format', 'playwright'),
  ]);
  const { outcome, exitCode, steps } = JSON.parse(fixed.stdout);
  assert.deepEqual([fixed.code, exitCode, outcome], [0, 0, 'not reproduced']);
  assert.deepEqual(steps[1], { number: 2, label: 'fill Note', value: 'hello', guessed: false });
  assert.match(exported.stdout, /test\('report TWO: no Error: unpaid'[^]*This value is a guess/);
});

it('runs a test that the release 1f82cbf generated', async (t) => {
  const source = await readFile('test/reproduce/released/1f82cbf.spec.js.txt', 'utf8');
  const shop = (
    read,
  ) => `<input id=code aria-label=Code><input aria-label=Note><button id=apply>Apply</button><script>
    fetch('/api/me');
    apply.onclick = async () => {
      const body = JSON.stringify({ code: code.value, currency: localStorage.currency });
      (await (await fetch('/api/coupon', { method: 'POST', body })).json())${read};
    }</script>`;
  const site = await startSite({ '/': shop('.discount.percent') });
  t.after(() => site.close());
  assertEnd(await runSpec(source, site.url), 1, /Received: .*percent/);
  site.routes['/'] = shop('.discount?.percent');
  assertEnd(await runSpec(source, site.url), 0, /1 passed/);
});

it('stays on its origin, and saves a picture of a step that it cannot perform', async (t) => {
  const elsewhere = await startSite();
  const site = await startSite({
    '/': `<img src="${elsewhere.url}/pixel"><script>
      for (const url of ['${elsewhere.url}/track', '/moved']) fetch(url).catch(String);
      fetch('/orders', { method: 'DELETE' });
      new WebSocket('${elsewhere.url.replace('http', 'ws')}/live');</script>`,
    '/moved': (_, response) =>
      reply(response, 302, 'text/plain', '', { location: `${elsewhere.url}/landing` }),
  });
  t.after(() => Promise.all([site.close(), elsewhere.close()]));
  const opened = load();
  const click = event({
    source: 'click',
    message: 'click \u001b[2Jgone',
    extra: { target: { role: 'button', name: 'Gone' } },
  });
  const report = await save('stray.json', { v: 1, events: [opened, click, failure('boom')] });

  const picture = join(scratch, 'step.png');
  const result = await glowbug(['reproduce', report, '--url', site.url, '--screenshot', picture]);
  assertEnd(result, 125, /Step 2 could not be performed: no such element/);
  for (const path of ['pixel', 'track', 'landing', 'live'])
    assert.match(result.output, new RegExp(`:\\d+/${path}`));
  assert.ok(!result.output.includes('\u001b'));
  assert.ok(existsSync(picture));
  assert.deepEqual(elsewhere.requests, []);
  assert.ok(site.requests.every(({ method }) => method === 'GET'));
});

it('asks the real server with --live, and finds a request fixed', async (t) => {
  const site = await startSite({
    '/': `<script>fetch('/api/cart')</script>`,
    '/api/cart': (_, response) => reply(response, 200, 'application/json', '{}'),
  });
  t.after(() => site.close());
  const events = [load(), request({ status: 500, responseBody: text('down') }, { priority: 3 })];
  const report = await save('request.json', { v: 1, events });
  assertEnd(await glowbug(['reproduce', report, '--url', site.url, '--live']), 0, /Not reproduced/);
});

it('does not call a failure reproduced that comes from a request the report lacks', async (t) => {
  const site = await startSite({
    '/': `<script>fetch('/api/users/7').then(({ ok }) => { if (!ok) throw new Error('not found'); })</script>`,
  });
  t.after(() => site.close());
  const opened = load();
  const wrong = request(
    { url: 'https://shop.example/api/users/undefined', status: 404, duration: 0 },
    { priority: 4 },
  );
  const report = await save('changed.json', { v: 1, events: [opened, wrong, failure('not found')] });
  assertEnd(await glowbug(['reproduce', report, '--url', site.url]), 125, /now asks for GET .*users\/7/);
});

it('names a request that it has to leave out', async (t) => {
  const site = await startSite({ '/': `<script>throw new Error('boom')</script>` });
  t.after(() => site.close());
  const opened = load();
  const broken = request({ duration: 'long' }, { id: 'broken' });
  const report = await save('broken.json', { v: 1, events: [opened, broken, failure('boom')] });
  assertEnd(await glowbug(['reproduce', report, '--url', site.url]), 1, /Event broken is left out/);
});

it('says what is wrong with its input, and exits with 125', async () => {
  const closed = await startSite();
  await closed.close();
  const report = await save('sound.json', { v: 1, events: [load(), failure('boom')] });
  const url = ['--url', closed.url];
  assertEnd(await glowbug(['reproduce', report]), 125, /--url/);
  assertEnd(
    await glowbug(['reproduce', await save('bad.json', '{'), ...url]),
    125,
    /bad.json: it is not valid JSON/,
  );
  assertEnd(
    await glowbug(['reproduce', report, ...url], { CHROME_PATH: join(scratch, 'none') }),
    125,
    /no browser is there/,
  );
  assertEnd(await glowbug(['reproduce', report, ...url]), 125, /Cannot open .* Start your app/);
});

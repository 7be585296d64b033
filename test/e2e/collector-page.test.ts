import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import terser from '@rollup/plugin-terser';
import axe from 'axe-core';
import { rollup } from 'rollup';
import { USER_AGENTS } from '../support/collector.js';
import { recordedPage, useBrowser } from '../support/e2e.js';
import { reply } from '../support/site.js';
import { until } from '../support/until.js';
import { anError, anEvent, aReport, aRequest, collect, temporaryFolder, upload } from '../support/uploads.js';

const visit = useBrowser();
const MARKUP = '<img src=x onerror=alert(1)><script>alert(1)</script>';

async function start(t, flags, routes = {}, options = { path: '' }) {
  const collector = await collect(temporaryFolder(), flags);
  t.after(() => collector.stop());
  return {
    url: collector.url,
    ...(await visit(t, typeof routes === 'function' ? routes(collector.url) : routes, options)),
  };
}

const shows = (page, text) => page.waitForSelector(`main ::-p-text(${text})`);
const rowsOf = (page) =>
  page.$$eval('tbody tr', (rows) => rows.map((row) => [...row.cells].map((cell) => cell.innerText.trim())));

async function assertAccessible(page) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate('axe.run()');
  assert.deepEqual(
    violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
    [],
  );
}

test('from the list of failures to a cause, to a report, to its downloads', async (t) => {
  const { url, page } = await start(t);
  await page.goto(url);
  await shows(page, `${url}/glowbug.min.js`);
  for (const order of [1, 2]) {
    const events = [aRequest({ status: 500, url: `https://shop.example/orders/${order}` })];
    await upload(
      url,
      aReport(events, { id: `R-${order}`, release: `1.${order}`, user: { id: `user-${order}` } }),
    );
  }
  await page.reload();
  await shows(page, '/orders/:id');
  assert.deepEqual(await rowsOf(page), [
    ['GET /orders/:id → 500', '', '2', '2', '1.2', 'just now', 'just now'],
  ]);
  assert.match(
    await page.$eval('.trend', (chart) => chart.ariaLabel),
    /^Each of the last 14 days: 0, .*[12]$/,
  );
  await assertAccessible(page);

  await page.click('a.title');
  await shows(page, '/#cause=');
  await shows(page, 'https://shop.example/orders/2');
  await assertAccessible(page);
  await page.locator('a[href="#report=R-1"]').click();
  await until(() => page.$('glowbug-viewer >>> [role=row] ::-p-text(/orders/1)'));
  await assertAccessible(page);
  const [har, replay, spec] = await page.$$eval('a[download]', (links) =>
    Promise.all(links.map((link) => fetch(link.href).then((response) => response.text()))),
  );
  assert.equal(JSON.parse(har).log.entries[0].response.status, 500);
  assert.equal(JSON.parse(replay).events[0].http.status, 500);
  assert.match(spec, /^test\('report R-1: no /m);

  await page.type('[type=search]', 'user-2\n');
  await shows(page, 'R-2');
  assert.deepEqual(
    (await rowsOf(page)).map((row) => row.slice(1, 3)),
    [['R-2', 'user-2']],
  );
  await page.goto(`${url}/#report=absent`);
  await shows(page, 'No report has this id');
});

test('a failure is resolved, comes back as a regression, is copied as Markdown and goes with its user', async (t) => {
  const { url, page } = await start(t);
  const fail = (message, release) =>
    upload(url, aReport([anError(message)], { release, user: { id: 'u-1' } }));
  const press = (label) => page.locator(`button::-p-text(${label})`).click();
  const titles = async () => (await rowsOf(page)).map(([title]) => title).join();
  await fail('other', '1');
  await fail('boom', '1');
  await page.goto(url);
  await page.locator('a.title::-p-text(boom)').click();
  await page.locator('button::-p-text(Resolve)').click({ count: 2, delay: 150 });
  await shows(page, 'Reopen');
  await page.click('nav a');
  await until(async () => (await titles()) === 'TypeError: other');

  await fail('boom', '2');
  await page.reload();
  await page.waitForSelector('[aria-label=Release] option::-p-text(2)');
  await page.select('[aria-label=Release]', '2');
  await until(async () => (await titles()) === 'RegressionTypeError: boom');
  await page.click('a.title');
  await page.evaluate('navigator.clipboard.writeText = async (text) => void (window.copied = text)');
  await press('Copy as Markdown');
  await shows(page, 'Copied');
  assert.match(
    await page.evaluate('copied'),
    /TypeError: boom[^]*npx glowbug reproduce "http:\S+#\w+=\S+" --url/,
  );

  await page.click('dd a');
  page.once('dialog', (dialog) => dialog.accept());
  await press('Delete all of this user');
  await shows(page, 'No reports.');
  await shows(page, 'Deleted 3 reports.');
});

test('older reports are a page away, and Back returns to that page and to the search before it', async (t) => {
  const { url, page } = await start(t);
  for (let index = 0; index < 51; index++) await upload(url, aReport([], { note: `note ${index}` }));
  await page.goto(`${url}/#reports`);
  await page.locator('button::-p-text(Older)').click();
  await shows(page, 'note 0');
  assert.deepEqual([(await rowsOf(page)).length, await page.evaluate('scrollY')], [1, 0]);
  await page.click('a.title');
  await shows(page, 'Delete report');
  await page.goBack();
  await shows(page, 'Newer');
  await until(async () => (await rowsOf(page)).length);
  assert.equal((await rowsOf(page)).length, 1);

  for (const text of ['note 50', 'note 49']) {
    await page.locator('[type=search]').fill(text);
    await page.keyboard.press('Enter');
    await shows(page, `“${text}”`);
  }
  await page.goBack();
  await until(async () => (await page.$eval('[type=search]', (box) => box.value)) === 'note 50');
});

test('a phone shows the column that it sorts by, and a report names its browser and links to its failure', async (t) => {
  const { url, page } = await start(t);
  await upload(url, aReport([anError('boom')], { id: 'R', user: 1, userAgent: USER_AGENTS.Firefox }));
  await page.setViewport({ width: 390, height: 800 });
  await page.goto(`${url}/#failures&sort=people`);
  await shows(page, 'boom');
  assert.match(await page.$eval('thead', (head) => head.innerText), /^Failure\s+People\s+Last seen/);
  await page.goto(`${url}/#report=R`);
  await shows(page, 'Firefox 140 on Linux');
  await page.click('dd a');
  await shows(page, 'Latest occurrence');
});

test('uploaded markup stays text, and details of the wrong shape break nothing', async (t) => {
  const { url, page } = await start(t);
  const events = [anEvent({ http: { url: {} }, error: 7 }), anError(MARKUP, [{ file: MARKUP, line: 1 }])];
  await upload(
    url,
    aReport(events, {
      id: MARKUP,
      note: MARKUP,
      release: MARKUP,
      user: { name: [MARKUP] },
      url: 'javascript:alert(1)',
    }),
  );
  for (const route of ['', 'reports', new URLSearchParams({ report: MARKUP })]) {
    await page.goto('about:blank');
    await page.goto(`${url}/#${route}`);
    await shows(page, 'onerror=alert');
    assert.equal(await page.$('main >>> :is(img, script, [href^=javascript])'), null);
  }
  await until(() => page.$('glowbug-viewer >>> ::-p-text(onerror=alert)'));
  await page.goto(`${url}/#`);
  await page.locator('a[href^="#cause"]').click();
  await shows(page, 'npx glowbug reproduce "http://');
  assert.equal(await page.$('main >>> :is(img, script, [href^=javascript])'), null);
});

test('a minified error from another origin opens in its original source, which that origin cannot read', async (t) => {
  const folder = temporaryFolder();
  const input = join(folder, 'cart.js');
  writeFileSync(
    input,
    'function totalOf(cart) {\n  return cart.items.length;\n}\nwindow.checkOut = (cart) => [totalOf(cart), totalOf(cart)];\n',
  );
  const bundle = await rollup({ input, plugins: [terser({ compress: false, maxWorkers: 1 })] });
  await bundle.write({ file: join(folder, 'app.min.js'), format: 'iife', sourcemap: 'hidden' });
  const routes = (collector) => ({
    '/': recordedPage(
      { upload: { url: `${collector}/reports` } },
      '<script src="/assets/app.min.js"></script><script>checkOut({})</script>',
    ),
    '/assets/app.min.js': (_request, response) =>
      reply(response, 200, 'text/javascript', readFileSync(join(folder, 'app.min.js'))),
  });
  const { url, page, openTab } = await start(t, ['--source-maps', folder], routes, {
    allow: /reading 'length'|blocked by CORS/,
  });
  await page.evaluate('glowbug.flush()');
  assert.equal(
    await page.evaluate(`fetch('${url}/api/causes').then(() => 'read', () => 'refused')`),
    'refused',
  );

  const reader = await openTab('');
  await reader.goto(url);
  await shows(reader, 'cart.js:2');
  await reader.click('a.title::-p-text(TypeError)');
  await reader.locator('a[href^="#report="]').click();
  const download = await reader.waitForSelector('a[href*="download/report"]');
  await reader.waitForSelector('.thrown::-p-text(return cart.items.length)');
  const report = await download.evaluate((link) => fetch(link.href).then((response) => response.json()));
  assert.match(report.events.find((event) => event.error).error.stack, /at totalOf \(cart\.js:2:\d+\)/);
});

test('with a token, the browser signs in once and the page works', async (t) => {
  const password = 'a-token-for-tests';
  const { url, page } = await start(t, ['--token', password]);
  await upload(url, aReport([anError('boom')]));
  await page.authenticate({ username: 'anyone', password });
  await page.goto(url);
  await until(async () => (await rowsOf(page))[0]?.[0] === 'TypeError: boom');
});

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { recorded, useBrowser } from '../support/e2e.js';
import { until } from '../support/until.js';
import { getJson, send, startServerProcess } from '../support/uploads.js';

const visit = useBrowser();
const withText = (text) => `::-p-text(${text})`;
// Polled, as waitForSelector hears nothing of changes inside a shadow root.
const find = (page, selector) => until(() => page.$(selector));
const click = async (page, selector) => (await find(page, selector)).click();

/** What `npm start` runs, in a page that fails the test on any breach of the demo's content policy. */
async function openDemo(t, allow) {
  const demo = await startServerProcess(process.execPath, ['--import', 'tsx', 'demo/start.ts'], {
    env: { ...process.env, PORT: '0' },
  });
  const { page, context } = await visit(t, {}, { path: '', allow }).finally(() => t.after(() => demo.stop()));
  const response = await page.goto(demo.url);
  assert.equal(
    response.headers()['content-security-policy'],
    "default-src 'self'; script-src 'self' 'unsafe-eval'",
  );
  await page.waitForSelector('#products li');
  return { page, context, url: demo.url };
}

test('cause a failure, follow the link, read the report', async (t) => {
  const { page, context, url } = await openDemo(t);
  await page.click('#login button');
  await page.waitForSelector(withText('Signed in as'));
  await page.evaluate('glowbug.flush()');
  assert.deepEqual((await getJson(`${url}/received`)).items, []);

  await page.click('#checkout');
  await page.locator('#reports a').click();
  const opened = await context.waitForTarget((target) => target.url().includes('#report='));
  const report = await opened.page();
  await find(report, `h1${withText('POST /api/checkout → 500')}`);
  await find(report, `glowbug-viewer >>> ${withText('/api/login')}`);
  await click(report, `glowbug-viewer >>> ${withText('/api/checkout')}`);
  await click(report, `glowbug-viewer >>> [role=tab]${withText('Response')}`);
  await find(report, `glowbug-viewer >>> ${withText('whole cents')}`);

  const stored = await send(await report.$eval('a[href*="download/report"]', (link) => link.href));
  assert.match(stored.text, /hiker/);
  assert.doesNotMatch(stored.text, /correct-horse|4242 4242/);
});

test('the PHP warning and the thrown error are reported too', async (t) => {
  const { page } = await openDemo(t, /not valid JSON|reading 'percent'/);
  await page.click('#stock');
  await page.waitForSelector(`#reports ${withText('SyntaxError')}`);
  await page.click('#coupon');
  await page.waitForSelector(`#reports ${withText('TypeError')}`);
  const stock = (await recorded(page, 'http')).find(({ http }) => http.url.includes('stock.php'));
  assert.match(stock.http.responseBody.text, /<b>Warning<\/b>.*\n{"inStock"/);
});

test("the overlay shows the server's lines, and its switch changes what the server does", async (t) => {
  const { page } = await openDemo(t);
  const inOverlay = (selector) => `glowbug-overlay >>> ${selector}`;
  await page.click('#open');
  await click(page, inOverlay(withText('/api/products')));
  await click(page, inOverlay(`[role=tab]${withText('Server')}`));
  await find(page, inOverlay(withText('served from the cache')));
  await click(page, inOverlay(withText('DisableCache')));
  await page.reload();
  await until(async () =>
    (await recorded(page, 'server')).some(({ message }) => message === 'Cache has been disabled'),
  );
});

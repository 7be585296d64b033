import assert from 'node:assert/strict';
import { it } from 'node:test';
import { recordedPage, useBrowser } from '../../support/e2e.js';
import { until } from '../../support/until.js';
import { drive, WIDE } from './driver.js';

const visit = useBrowser(WIDE);
const PAGE = recordedPage({}, '<meta name="viewport" content="width=device-width">');

async function start(t, script, tab, { touch = false } = {}) {
  const visited = await visit(t, { '/shop/cart': PAGE }, { path: '/shop/cart' });
  const { page } = visited;
  if (touch) await page.setViewport({ width: 360, height: 640, hasTouch: true, isMobile: true });
  await page.evaluate(script);
  const ui = drive(page, { touch });
  await ui.open('Storage');
  await ui.tab(tab);
  return { ...visited, ui };
}

it('adds, edits and deletes in localStorage on a phone', async (t) => {
  const { page, ui } = await start(t, `localStorage.setItem('cart', '<b>3</b>')`, 'Local', { touch: true });
  await ui.row('cart<b>3</b>');
  await ui.fill('Value', '4');
  await ui.press('Save');
  await ui.sees(/^cart 4 /, '.stored-row');
  await ui.press('Add');
  await ui.fill('Name', 'cart');
  await ui.press('Save');
  await ui.sees(/"cart" already exists/, '[role=alert]');
  await ui.fill('Name', 'getItem');
  await ui.press('Save');
  await ui.row('getItem');
  await ui.press('Delete');
  await until(() => page.evaluate(`localStorage.getItem('getItem') === null`));
  assert.equal(await page.evaluate('localStorage.cart'), '4');
});

it('undoes an edit and a deletion', async (t) => {
  const { page, ui } = await start(t, `localStorage.cart = 'old'`, 'Local');
  await ui.row('cartold');
  await ui.fill('Name', 'basket');
  await ui.fill('Value', 'new');
  await ui.press('Save');
  await ui.sees(/^basket new \| glowbug/, '.stored-row');
  await ui.press('Undo');
  await ui.row('cartold');
  await ui.press('Delete');
  await ui.sees(/Deleted cart/, '.notice');
  assert.equal(await page.evaluate('localStorage.cart'), undefined);
  await ui.press('Undo');
  await ui.sees(/^cart old \| glowbug/, '.stored-row');
});

it('works on sessionStorage by keyboard, and follows the page’s changes', async (t) => {
  const { page, ui } = await start(t, `sessionStorage.a = 1`, 'Session');
  await page.evaluate('sessionStorage.b = 2');
  await ui.sees(/^a 1 \| b 2/, '.stored-row');
  await (await ui.find('.list')).focus();
  await page.keyboard.press('ArrowDown');
  await page.keyboard.press('Delete');
  await ui.sees(/^b 2/, '.stored-row[aria-selected=true]');
  await page.keyboard.press('Enter');
  await ui.fill('Value', '3');
  await page.keyboard.press('Tab');
  await page.keyboard.press('Enter');
  await until(async () => (await ui.focused()) === 'Entries');
  assert.deepEqual(await page.evaluate('[sessionStorage.getItem("a"), sessionStorage.b]'), [null, '3']);
});

for (const hasCookieStore of [true, false]) {
  it(`changes the right one of two cookies of one name, ${hasCookieStore ? 'with' : 'without'} cookieStore`, async (t) => {
    const script = `document.cookie = 'id=outer; Path=/'; document.cookie = 'id=inner; Path=/shop; Max-Age=999';
      ${hasCookieStore ? '' : 'delete window.cookieStore'}`;
    const { context, ui } = await start(t, script, 'Cookies');
    const cookies = async () =>
      (await context.cookies()).map(({ path, value, session }) => [path, value, session]).sort();
    await ui.row('inner');
    await ui.fill('Value', 'x; Path=/');
    await ui.press('Save');
    await ui.sees(/cannot hold ";"/, '[role=alert]');
    await ui.fill('Value', 'x'.repeat(5000));
    await ui.press('Save');
    await ui.sees(/refused the cookie/, '[role=alert]');
    await ui.fill('Value', 'edited');
    await ui.press('Save');
    await ui.sees(/id edited/, '.stored-row');
    assert.deepEqual(await cookies(), [
      ['/', 'outer', true],
      ['/shop', 'edited', !hasCookieStore],
    ]);
    await ui.row('outer');
    await ui.press('Delete');
    await ui.sees(/^id edited$/, '.stored-row');
    await ui.press('Undo');
    await until(async () => String((await cookies())[0]) === '/,outer,true');
  });
}

it('reads the first records of IndexedDB, and neither creates nor holds a database', async (t) => {
  const script = `window.done = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
    Promise.all(['shop', 'doomed'].map((name) => {
      const request = indexedDB.open(name, 3);
      request.onupgradeneeded = () => {
        const store = request.result.createObjectStore('orders');
        for (let key = 1; key <= 150; key++) store.put({ total: key * 2 }, key);
      };
      return done(request).then((database) => database.close());
    }))`;
  const { page, ui } = await start(t, script, 'IndexedDB');
  await ui.click('summary', 'shop');
  await ui.click('summary', 'orders');
  await ui.sees(/Version 3.* 100: {total: 200} The first 100 of 150 records/);
  await page.evaluate(`Promise.all(['shop', 'doomed'].map((name) => done(indexedDB.deleteDatabase(name))))`);
  await ui.click('summary', 'doomed');
  await ui.sees(/There is no such database/);
  assert.ok(!(await page.evaluate('indexedDB.databases()')).some(({ name }) => name === 'doomed'));
  await ui.tab('Environment');
  await ui.sees(/Address http.*\/shop\/cart .*Viewport 1200 × 800/);
});

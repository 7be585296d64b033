import assert from 'node:assert/strict';
import { test } from 'node:test';
import { leaveBy, recorded, recordedPage, SCRIPT, uploaded, useBrowser } from '../../support/e2e.js';
import { until } from '../../support/until.js';

// The headless shell has no back/forward cache.
const visit = useBrowser({ shell: false });
const scripts = (site) => site.requests.map(({ url }) => url).filter((url) => url.startsWith('/dist/'));
const isOpen = (page) =>
  page.evaluate(`!!document.querySelector('glowbug-overlay')?.shadowRoot.querySelector('[type=search]')`);

test('attributes add to window.glowbugConfig', async (t) => {
  const tag = SCRIPT.replace(
    '>',
    ` data-upload="/reports" data-user="42" data-capture='{"navigation":false}' data-store="false">`,
  );
  const { page, site } = await visit(t, `<script>glowbugConfig = { upload: { on: 'info' } }</script>${tag}`);
  await page.evaluate(`glowbug.logger.info('sent'); glowbug.flush()`);
  assert.deepEqual([site.reports[0].user, uploaded(site).map((event) => event.message)], ['42', ['sent']]);
});

for (const [config, message] of [
  [{ store: { maxEvents: 'many' } }, 'config.store.maxEvents is "many"; expected a number above 0'],
  [
    { upload: { url: '/reports', filters: ['nothing'] } },
    'is "nothing"; expected an instance, or one of these names',
  ],
]) {
  test(`a bad config is printed once, and the page runs on unpatched: ${message}`, async (t) => {
    const html = `<script>lines = []; console.error = (line) => lines.push(line); native = fetch</script>${recordedPage(config)}`;
    const { page } = await visit(t, html);
    const [lines, unpatched] = await page.evaluate(
      `glowbug.logger.err('harmless'), [lines, fetch === native]`,
    );
    assert.equal(lines.length, 1);
    assert.ok(lines[0].includes(message), lines[0]);
    assert.ok(unpatched);
  });
}

test('the overlay is fetched on first use, and the full file fetches nothing', async (t) => {
  const { page, site } = await visit(t, {
    '/': recordedPage(),
    '/full': SCRIPT.replace('.min', '.full.min'),
  });
  await page.evaluate('glowbug.flush()');
  assert.deepEqual(scripts(site), ['/dist/glowbug.min.js']);
  await page.evaluate('glowbug.open()');
  assert.deepEqual(scripts(site).slice(1), ['/dist/glowbug.overlay.min.js']);
  await page.goto(`${site.url}/full`);
  await page.evaluate('glowbug.open().then(glowbug.har)');
  assert.deepEqual([scripts(site).slice(2), await isOpen(page)], [['/dist/glowbug.full.min.js'], true]);
});

test('the shortcut is matched by physical key, and can be changed', async (t) => {
  const { page } = await visit(t, recordedPage({ overlay: { shortcut: 'Alt+D' } }));
  const press = (init) =>
    page.evaluate(
      `dispatchEvent(new KeyboardEvent('keydown', ${JSON.stringify({ ...init, cancelable: true })}))`,
    );
  assert.ok(await press({ code: 'Backquote', ctrlKey: true }));
  assert.ok(await press({ code: 'KeyD', altKey: true, shiftKey: true }));
  assert.ok(!(await press({ code: 'KeyD', key: '∂', altKey: true })));
  await until(() => isOpen(page));
});

test('a logger of its own can use the three writers by name', async (t) => {
  const { page, site } = await visit(t, recordedPage({ capture: false, overlay: false }));
  await page.evaluate(`logger = glowbug.createLogger({ writers: ['store', { name: 'upload', url: '/reports' }, { name: 'overlay', shortcut: 'F2' }] });
    logger.info('lead-up'); logger.err('failure'); logger.flush()`);
  assert.deepEqual(await recorded(page), [], 'the recorder has a record of its own');
  for (const events of [await page.evaluate('logger.events()'), uploaded(site)])
    assert.deepEqual(
      events.map((event) => event.message),
      ['lead-up', 'failure'],
    );
  await page.keyboard.press('F2');
  await until(() => isOpen(page));
});

const NOTES_RESTORE = '<script>onpageshow = (event) => (window.restored = event.persisted)</script>';

async function wasRestored(page) {
  await until(() => page.evaluate(`location.pathname === '/' && 'restored' in window`).catch(() => false));
  return page.evaluate('restored');
}

async function restoresBarePage(t) {
  const { page, site } = await visit(t, { '/': NOTES_RESTORE, '/next': NOTES_RESTORE });
  await page.goto(`${site.url}/next`);
  await leaveBy(page, 'history.back()');
  return wasRestored(page);
}

test('a page still goes into the back/forward cache, and records when it is back', async (t) => {
  if (!(await restoresBarePage(t))) return t.skip('This browser has no back/forward cache.');
  const html = recordedPage({ upload: { url: '/reports' } }, NOTES_RESTORE);
  const { page, site } = await visit(t, { '/': html, '/next': html });
  await page.evaluate(
    `fetch('/one').then((response) => response.text()).then(glowbug.flush).then(() => glowbug.logger.info('just before'))`,
  );
  await page.goto(`${site.url}/next`);
  await leaveBy(page, `glowbug.logger.info('meanwhile'); glowbug.flush().then(() => history.back())`);
  assert.equal(await wasRestored(page), true);
  await page.evaluate(`glowbug.logger.err('back'); glowbug.flush()`);
  assert.deepEqual(
    (await recorded(page, 'app')).map((event) => event.message),
    ['just before', 'meanwhile', 'back'],
  );
  assert.ok(uploaded(site).some((event) => event.message === 'back'));
});

test('an overlay that could not be fetched is fetched on the next try', async (t) => {
  const { page } = await visit(t, recordedPage(), { allow: /Failed to fetch/ });
  await page.setOfflineMode(true);
  await page.evaluate('glowbug.open()');
  await page.setOfflineMode(false);
  await page.evaluate('glowbug.open()');
  assert.ok(await isOpen(page));
});

test('finished XHRs and responses are let go of', async (t) => {
  const { page } = await visit(t, recordedPage());
  await page.evaluate(`references = []; (async () => {
    for (let n = 0; n < 20; n++) {
      const xhr = new XMLHttpRequest();
      await new Promise((done) => ((xhr.onload = done), xhr.open('GET', '/'), xhr.send()));
      const response = await fetch('/');
      await response.text();
      references.push(new WeakRef(xhr), new WeakRef(response));
    }
  })().then(glowbug.flush)`);
  const session = await page.createCDPSession();
  await until(async () => {
    await session.send('HeapProfiler.collectGarbage');
    return page.evaluate('references.every((reference) => !reference.deref())');
  });
  assert.equal((await recorded(page, 'http')).length, 40);
});

test('without a keyboard, the overlay opens by a three-finger hold or by the fragment', async (t) => {
  const { page, openTab } = await visit(t, recordedPage());
  await page.setViewport({ width: 360, height: 640, hasTouch: true });
  await page.reload();
  const touchPoints = [0, 1, 2].map((id) => ({ id, x: 50 + id * 40, y: 50 }));
  await (await page.createCDPSession()).send('Input.dispatchTouchEvent', { type: 'touchStart', touchPoints });
  await until(() => isOpen(page));
  const linked = await openTab('/#glowbug');
  await until(() => isOpen(linked));
});

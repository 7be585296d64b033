import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { recorded, recordedPage, storedText, uploaded, useBrowser } from '../../support/e2e.js';
import { until } from '../../support/until.js';

const visit = useBrowser();
const messages = async (page) => (await recorded(page, 'app')).map((event) => event.message);
const QUIET = { capture: false };
const IN_MEMORY = /record goes on in memory/;

describe('the ring buffer', () => {
  test('holds its limit across tabs, dropping the oldest first', async (t) => {
    const { page, openTab } = await visit(t, recordedPage({ ...QUIET, store: { maxEvents: 10 } }));
    const other = await openTab();
    for (let round = 0; round < 6; round++) {
      await [page, other][round % 2].evaluate(
        `for (const n of 'abcd') glowbug.logger.info('line ${round}' + n); glowbug.flush()`,
      );
    }
    const expected = ['3c', '3d', '4a', '4b', '4c', '4d', '5a', '5b', '5c', '5d'].map(
      (name) => `line ${name}`,
    );
    assert.deepEqual(await messages(page), expected);
    assert.deepEqual((await storedText(page)).match(/line \d\w/g), expected);
  });

  test('holds its size when tabs write at once', async (t) => {
    const { page, openTab } = await visit(t, recordedPage({ ...QUIET, store: { maxBytes: 100_000 } }));
    const tabs = [page, await openTab(), await openTab()];
    const write = `(async () => { for (let n = 0; n < 20; n++) { glowbug.logger.info('é'.repeat(2000)); await glowbug.flush(); } })()`;
    await Promise.all(tabs.map((tab) => tab.evaluate(write)));
    const kept = (await storedText(page)).match(/é+/g).length;
    assert.equal(
      kept,
      Math.floor(100_000 / Buffer.byteLength(JSON.stringify((await recorded(page)).at(-1)))),
    );
  });

  test('drops what is older than maxAge, and orders by counter when the clock is set back', async (t) => {
    const { page } = await visit(t, recordedPage({ ...QUIET, store: { maxAge: 3600_000 } }));
    await page.evaluate(`now = Date.now; glowbug.logger.info('stale'); glowbug.flush()`);
    await page.evaluate(
      `Date.now = () => now() + 7200_000; glowbug.logger.info('first'); Date.now = () => now() + 7000_000; glowbug.logger.info('second')`,
    );
    assert.deepEqual(await messages(page), ['first', 'second']);
    assert.doesNotMatch(await storedText(page), /stale/);
  });

  test('keeps each event once through reloads at any moment', async (t) => {
    const { page } = await visit(t, recordedPage(QUIET));
    const expected = [];
    for (const wait of [0, 0, 5, 50, 295, 305, 320, 0]) {
      await page.evaluate(
        `glowbug.logger.info('${expected.push(`${expected.length + 1}`)}'); new Promise((done) => setTimeout(done, ${wait}))`,
      );
      await page.reload();
    }
    assert.deepEqual(await messages(page), expected);
    assert.equal((await storedText(page)).match(/priorityName/g).length, expected.length);
    assert.equal(await page.evaluate('sessionStorage.length'), 0);
  });

  test('survives a renderer crash', async (t) => {
    const { page, openTab } = await visit(t, recordedPage());
    await page.evaluate(`fetch('/before-the-crash').then((response) => response.text())`);
    await until(async () => (await storedText(page)).includes('before-the-crash'));
    const crashed = new Promise((resolve) => page.once('error', resolve));
    (await page.createCDPSession()).send('Page.crash').catch(() => {});
    await crashed;
    await page.close();
    assert.equal((await recorded(await openTab(), 'http'))[0].http.status, 404);
  });

  test('is emptied for every tab by clear', async (t) => {
    const { page, openTab } = await visit(t, recordedPage(QUIET));
    await page.evaluate(`glowbug.logger.info('stored'); glowbug.flush()`);
    await page.evaluate(
      `glowbug.logger.info('waiting'); glowbug.clear().then(() => glowbug.logger.info('after')).then(glowbug.flush)`,
    );
    assert.deepEqual(await messages(await openTab()), ['after']);
  });

  test('is never opened with store: false', async (t) => {
    const { page, site } = await visit(t, recordedPage({ store: false, upload: { url: '/reports' } }));
    await page.evaluate(`glowbug.logger.err('in memory'); glowbug.flush()`);
    assert.deepEqual([await messages(page), site.reports.length], [['in memory'], 1]);
    await page.reload();
    assert.deepEqual([await messages(page), await page.evaluate('indexedDB.databases()')], [[], []]);
  });
});

describe('recording and reporting go on when storage is', () => {
  const CONFIG = { ...QUIET, upload: { url: '/reports' } };
  const asRequest = (call) =>
    `new Promise((done) => (${call}.onsuccess = ({ target }) => done(target.result?.close())))`;
  const TROUBLES = {
    forbidden: {
      first: `Object.defineProperty(window, 'indexedDB', { get() { throw new DOMException('No', 'SecurityError'); } })`,
    },
    'hung at open': {
      first: `indexedDB.open = () => Object.setPrototypeOf(new EventTarget(), IDBOpenDBRequest.prototype)`,
    },
    'held by another connection': {
      then: (page) =>
        page.evaluate(`new Promise((done) => (indexedDB.open('glowbug').onsuccess = ({ target: { result } }) => {
        const state = result.transaction([...result.objectStoreNames], 'readwrite').objectStore('state');
        (function spin() { state.get(1).onsuccess = spin; })(); done(); }))`),
    },
    deleted: { then: (page) => page.evaluate(asRequest(`indexedDB.deleteDatabase('glowbug')`)) },
    upgraded: { then: (page) => page.evaluate(asRequest(`indexedDB.open('glowbug', 99)`)) },
    full: {
      before: async (page, site) =>
        (await page.createCDPSession()).send('Storage.overrideQuotaForOrigin', {
          origin: site.url,
          quotaSize: 1,
        }),
    },
  };
  for (const [name, { first = '', before, then }] of Object.entries(TROUBLES)) {
    test(name, async (t) => {
      const routes = { '/': `<script>${first}</script>${recordedPage(CONFIG)}`, '/blank': '<p>' };
      const { page, site } = await visit(t, routes, { allow: IN_MEMORY, path: '/blank' });
      await before?.(page, site);
      await page.goto(site.url);
      if (then) await page.evaluate('glowbug.flush()').then(() => then(page));
      await page.evaluate(
        `glowbug.logger.info('context', { filler: crypto.getRandomValues(new Uint32Array(9000)).join() }); glowbug.logger.err('failure'); glowbug.flush()`,
      );
      assert.deepEqual(await messages(page), ['context', 'failure']);
      assert.deepEqual(
        uploaded(site)
          .filter((event) => event.source === 'app')
          .map((event) => event.message),
        ['context', 'failure'],
      );
      if (name !== 'deleted') await until(async () => (await recorded(page, 'glowbug')).length);
    });
  }
});

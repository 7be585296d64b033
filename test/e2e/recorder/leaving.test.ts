import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { recorded, recordedPage, uploaded, useBrowser } from '../../support/e2e.js';
import { reply } from '../../support/site.js';
import { until } from '../../support/until.js';
import { messages, startReceiver } from './receiver.js';

// Only the whole browser closes and freezes pages as a user's does.
const visit = useBrowser({ shell: false });
const start = (t, options) => startReceiver(visit, t, options);
const bufferKeys = (page) =>
  page.evaluate('Object.keys(sessionStorage).filter((key) => key.startsWith("glowbug"))');

describe('a page that is left keeps its quotas', () => {
  for (const [type, size] of [
    ['pagehide', 16_000],
    ['pagehide', 60_000],
    ['visibilitychange', 60_000],
  ]) {
    test(`for a beacon of ${size} bytes in ${type}`, async (t) => {
      const { page, site } = await start(t, { routes: { '/stats': (_, response) => response.end() } });
      await page.evaluate(`addEventListener('${type}', () => (sessionStorage.queued = navigator.sendBeacon('/stats', 'x'.repeat(${size}))));
        for (let n = 0; n < 40; n++) glowbug.logger.info('step', { filler: 'x'.repeat(2000) });
        setTimeout(() => { glowbug.logger.err('failure'); location = '/elsewhere'; })`);
      const { body } = await until(() => site.requests.find(({ url }) => url === '/stats'));
      assert.equal(body.length, size);
    });
  }

  test('for its storage, and each event is buffered once', async (t) => {
    const { page, site } = await start(t, { upload: { url: undefined } });
    // What does not fit the unload buffer needs the database to be open.
    await recorded(page);
    await page.evaluate(`addEventListener('pagehide', () => {
        for (let n = 0; n < 4; n++) glowbug.logger.info('late ' + n);
        sessionStorage.draft = 'x'.repeat(3_000_000);
      });
      // This comes just before pagehide, so that no ordinary write has begun, however slow the navigation is.
      addEventListener('pageswap', () => {
        for (let n = 0; n < 10; n++) glowbug.logger.info('early ' + n, { filler: 'x'.repeat(90_000) });
      });
      setTimeout(() => (location = '/elsewhere'))`);
    await until(() => page.url().endsWith('/elsewhere'));
    const { draft, 'glowbug.exit.1': buffered = '[]' } = await page.evaluate('({ ...sessionStorage })');
    assert.equal(draft.length, 3_000_000);
    assert.ok(buffered.length <= (5 * 2 ** 20 - draft.length) / 4, `${buffered.length} characters`);
    const rows = JSON.parse(buffered).map(String);
    assert.equal(new Set(rows).size, rows.length);
    await page.goto(site.url);
    assert.equal(messages(await recorded(page)).length, 14);
  });
});

test('a write that is under way as the page closes is stored, and only once', async (t) => {
  const { page, site } = await start(t, { upload: { url: undefined } });
  await recorded(page);
  // With no room for the unload buffer, only the database can keep the events.
  await page.evaluate(`Storage.prototype.setItem = () => { throw new DOMException('', 'QuotaExceededError') };
    addEventListener('pageswap', () => {
      for (let n = 0; n < 10; n++) glowbug.logger.info('event ' + n, { filler: 'x'.repeat(20_000) });
      glowbug.logger.flush();
    });
    setTimeout(() => (location = '/elsewhere'))`);
  await until(() => page.url().endsWith('/elsewhere'));
  await page.goto(site.url);
  assert.equal(messages(await recorded(page)).length, 10);
});

test('a frame that is removed leaves nothing in storage', async (t) => {
  const { page } = await visit(t, { '/': '<iframe src="/frame"></iframe>', '/frame': recordedPage() });
  await page.evaluate(
    `frames[0].glowbug.logger.info('unwritten'); document.querySelector('iframe').remove()`,
  );
  assert.deepEqual(await bufferKeys(page), []);
});

test('a failure as a first visit ends, with the receiver down, arrives on the next visit', async (t) => {
  let status = 503;
  const first = recordedPage(
    { upload: { url: '/reports' }, overlay: false },
    `<script>location.replace('/elsewhere'); throw new Error('at once')</script>`,
  );
  const routes = {
    '/first': first,
    '/elsewhere': '<p>',
    '/': recordedPage({ upload: { url: '/reports' } }),
    '/reports'(_, response, body) {
      if (status === 204) site.reports.push(JSON.parse(body));
      response.writeHead(status).end();
    },
  };
  const { page, site } = await visit(t, routes, { path: '/elsewhere', allow: /at once/ });
  await page.evaluate(`setTimeout(() => (location = '/first'))`);
  await until(
    () =>
      site.requests.filter(({ url }) => url === '/elsewhere').length === 2 &&
      page.url().endsWith('/elsewhere'),
  );
  await until(() => site.requests.some(({ url }) => url === '/reports'));
  status = 204;
  await page.goto(site.url);
  await until(() => uploaded(site).some((event) => event.message === 'Error: at once'));
  assert.deepEqual(await bufferKeys(page), []);
});

describe('a tab', () => {
  const tabOf = async (page) => {
    await page.evaluate(`glowbug.logger.info('here')`);
    return (await recorded(page, 'app')).at(-1).tab;
  };

  test('keeps its id through a long history, and gives it to no tab that it opens', async (t) => {
    const { page, context } = await start(t);
    const before = await tabOf(page);
    await page.evaluate(`for (let n = 0; n < 60; n++) history.pushState(null, '', '#' + n)`);
    await page.reload();
    assert.equal(await tabOf(page), before);
    await page.evaluate(`void open('/?opened')`);
    const opened = await (await context.waitForTarget((target) => target.url().endsWith('opened'))).page();
    await opened.waitForFunction('window.glowbug');
    assert.notEqual(await tabOf(opened), before);
  });

  test('reports nothing that another has cleared', async (t) => {
    const { page, site, openTab } = await start(t);
    await page.evaluate(`glowbug.logger.info('private'); glowbug.flush()`);
    await (await openTab()).evaluate('glowbug.clear()');
    await page.evaluate(`glowbug.logger.info('later'); glowbug.logger.err('failure'); glowbug.flush()`);
    assert.deepEqual(messages(uploaded(site)), ['later', 'failure']);
  });
});

test('a tag from another origin without crossorigin is named as what hides an error', async (t) => {
  const cdn = await start(t);
  const html = `<script src="${cdn.site.url}/dist/glowbug.min.js"></script><script>onerror = (message) => void (window.heard = message); new XMLHttpRequest().send()</script>`;
  const { page } = await visit(
    t,
    { '/': (_, response) => reply(response, 200, 'text/html', html) },
    { allow: /send|crossorigin/ },
  );
  const isHidden = /^Script error/.test(await page.evaluate('heard'));
  await until(
    async () =>
      !isHidden ||
      (await recorded(page, 'glowbug')).some(({ message }) => message.includes('add crossorigin')),
  );
});

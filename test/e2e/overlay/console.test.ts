import assert from 'node:assert/strict';
import { it } from 'node:test';
import { serverLogs, loggerFor } from '../../../src/node/index.js';
import { recordedPage, useBrowser } from '../../support/e2e.js';
import { until } from '../../support/until.js';
import { drive, fetchAll, json, WIDE } from './driver.js';

const visit = useBrowser(WIDE);

const sendLogs = serverLogs({
  authorize: () => true,
  debugOptions: { DisableCache: 'Skip the cache', Trace: 'Trace calls' },
});
const logged = (request, response) =>
  sendLogs(request, response, () => {
    const log = loggerFor(request);
    log.group('Order 7');
    log.table('Queries', [{ sql: 'SELECT 1', ms: 2 }]);
    log.dump('Basket', { lines: [{ sku: 'mug' }] });
    log.groupEnd();
    log.err(new RangeError('No such price'));
    json(200, { cached: !log.debugOption('DisableCache') })(request, response);
  });

async function start(t, panel, body = '') {
  const visited = await visit(
    t,
    { '/': recordedPage({}, body), '/ok': json(200, { n: 41 }), '/logged': logged },
    { allow: /Checkout failed/ },
  );
  const ui = drive(visited.page);
  await ui.open(panel);
  return { ...visited, ui };
}

it('shows logs, clicks, requests, server lines and errors in one timeline, filtered and folded', async (t) => {
  const { page, ui } = await start(
    t,
    'Console',
    `<button id="pay" onclick="for (const _ of 'abc') console.warn('Low stock')">Pay</button>`,
  );
  await page.evaluate(`glowbug.logger.info('Started', { build: 12 })`);
  await page.click('#pay');
  await fetchAll(page, '/logged');
  await ui.sees(
    /app Started .*click button "Pay".* console ×3 Low stock .*http GET \/logged → 200 .*server .*No such price/,
    '[role=grid]',
  );
  await ui.row('Started');
  await ui.sees(/build: 12/, '.expansion');

  await ui.choose('Priority', '4');
  await ui.sees(/^Low stock \| [^|]*No such price$/, '.message');
  await ui.choose('Source', 'server');
  await ui.sees(/^[^|]*No such price$/, '.message');
  await ui.fill('Filter events', 'absent');
  await ui.sees(/No event matches/);
  await ui.fill('Filter events', '');
  await ui.row('No such price');
  await ui.press('Show request');
  await ui.sees(/Order 7/, '.server');
});

it('scrolls to what opens at the end of the list, and stays there', async (t) => {
  const { page, ui } = await start(t, 'Console');
  const isInView = (selector) =>
    ui.read((root, selector) => {
      const [content, list] = [selector, '.list'].map((one) =>
        root.querySelector(one)?.getBoundingClientRect(),
      );
      return content?.bottom <= list.bottom + 5;
    }, selector);
  await page.evaluate(`for (let line = 1; line <= 40; line++) glowbug.logger.info('Line ' + line, { line })`);
  await ui.row('Line 40');
  await until(() => isInView('.expansion'));
  await page.evaluate(`for (let line = 41; line <= 80; line++) glowbug.logger.info('Line ' + line)`);
  await ui.sees(/Line 41/, '.message');
  assert.ok(await isInView('.expansion'));
  await ui.fill('Command line', '({ a: 1, b: 2 })');
  await page.keyboard.press('Enter');
  await until(() => isInView('.result summary'));
  await ui.click('.result summary');
  await until(() => isInView('.result .nested'));
});

it('keeps a line expanded while its text is selected, and a result while it is scrolled away', async (t) => {
  const { page, ui } = await start(t, 'Console');
  await ui.fill('Command line', '({ fruit: { name: "quince" } })');
  await page.keyboard.press('Enter');
  await ui.click('.result summary');
  await ui.sees(/name: "quince"/, '.result');
  await page.evaluate(`for (let line = 1; line <= 60; line++) glowbug.logger.info('Line ' + line)`);
  await ui.row('Line 60');
  await ui.sees(/INFO/, '.expansion');
  await ui.sees(/^$/, '.result');

  const { x, y } = await (await ui.find('.expanded .message')).boundingBox();
  await page.mouse.move(x + 1, y + 8);
  await page.mouse.down();
  await page.mouse.move(x + 40, y + 8);
  await page.mouse.up();
  assert.equal((await ui.texts('.expansion')).length, 1);

  await ui.read((root) => (root.querySelector('.list').scrollTop = 0));
  await ui.sees(/name: "quince"/, '.result');
});

it('shows an error with its stack, members and causes', async (t) => {
  const { ui } = await start(
    t,
    'Console',
    `<script>
    function charge() { return new TypeError('Card declined'); }
    (function checkOut() { throw new AggregateError([new Error('First try')], 'Checkout failed', { cause: charge() }); })()</script>`,
  );
  await ui.row('Checkout failed');
  await ui.sees(
    /at checkOut http.*:\d+:\d+ .*1 of 1 Error: First try .*Caused by TypeError: Card declined at charge/,
    '.expansion',
  );
});

it('runs commands, with await, expandable results and a history that lasts', async (t) => {
  const { page, ui } = await start(t, 'Console');
  async function run(command, result) {
    await ui.fill('Command line', command);
    await page.keyboard.press('Enter');
    await until(async () => result.test((await ui.texts('.result')).at(-1)));
  }
  await run('const two = 1 + 1', /^undefined$/);
  await run('two * 3', /^6$/);
  await run(`const answer = await fetch('/ok'); (await answer.json()).n + 1`, /^42$/);
  await run('answer.status', /^200$/);
  await run('missing()', /^Uncaught: ReferenceError: missing is not defined$/);
  await run('{ const { proxy, revoke } = Proxy.revocable({}, {}); revoke(); proxy }', /unreadable/);
  await run(
    '{ list: new Map([["a", 1n]]), get touched() { return (window.touched = true); } }',
    /^\{list: Map, touched: \(getter\)\}$/,
  );
  await ui.click('summary', '{list');
  await ui.click('summary', 'list: Map {a');
  await ui.sees(/^a: 1n$/, '.nested .leaf');
  assert.equal(await page.evaluate('window.touched'), undefined);

  await page.reload();
  await ui.open();
  const line = await ui.find('textarea');
  await line.focus();
  for (const key of ['ArrowUp', 'ArrowUp', 'ArrowUp', 'ArrowUp', 'ArrowDown']) await page.keyboard.press(key);
  assert.equal(await line.evaluate(({ value }) => value), 'missing()');
});

it('shows a request’s server log with groups, tables, objects and traces, and its debug switches', async (t) => {
  const { page, ui } = await start(t, 'Network');
  const isCached = () =>
    page.evaluate(`fetch('/logged').then((response) => response.json()).then(({ cached }) => cached)`);
  assert.equal(await isCached(), true);
  await ui.row('/logged');
  await ui.tab('Server');
  await ui.sees(/^sql \| ms \| SELECT 1 \| 2$/, '.server details :is(th, td)');
  await ui.sees(/Order 7 .*Basket .*sku: "mug" .*RangeError.* No such price at .*console.test.ts/, '.server');
  await ui.click('summary', 'Order 7');
  await ui.sees(/^Order 7 exception/, '.server');

  await ui.click('input', 'DisableCache');
  await ui.click('input', 'Trace');
  assert.equal(await page.evaluate('document.cookie'), 'glowbug_debug=DisableCache|Trace');
  assert.equal(await isCached(), false);
  await ui.tab('Rules');
  await ui.click('input', 'DisableCache');
  await ui.click('input', 'Trace');
  assert.equal(await page.evaluate('document.cookie'), '');
  assert.equal(await isCached(), true);
});

it('picks an element without pressing it, and shows its tree, attributes, properties, style, layout and events', async (t) => {
  const { page, ui } = await start(
    t,
    'Inspect',
    `<main><button id="pay" data-step="3" onclick="window.presses = (window.presses ?? 0) + 1"
    style="box-sizing: content-box; width: 80px; height: 20px; margin: 7px; border: 2px solid; padding: 5px; color: rgb(1, 2, 3)">Pay</button>
    <div id="card"><template shadowrootmode="open"><b>Inner</b></template></div></main>`,
  );
  await ui.press('Pick element');
  await page.hover('#pay');
  await ui.sees(/button#pay 94 × 34/, '.highlight-label');
  await page.click('#pay');
  await ui.sees(/^<button id="pay"/, '[role=treeitem][aria-selected=true]');
  assert.equal(await page.evaluate('window.presses'), undefined);
  await ui.sees(/margin 7 7 7 7 border 2 2 2 2 padding 5 5 5 5 80 × 20/, '.side');
  await ui.tab('Attributes');
  await ui.sees(/data-step 3/, '.side');
  await ui.tab('Properties');
  await ui.fill('Filter by name', 'tagName');
  await ui.sees(/tagName: "BUTTON"/, '.side');
  await ui.tab('Style');
  await ui.fill('Filter by name', 'color');
  await ui.sees(/ color rgb\(1, 2, 3\)/, '.side');
  await ui.tab('Events');
  await page.click('#pay');
  await ui.sees(/click <button#pay> .*mousedown/, '.side');

  await ui.press('Pick element');
  await page.click('#card >>> b');
  await ui.sees(/<div id="card"> \| #shadow-root \| <b>Inner$/, '[role=treeitem]');
  await ui.fill('Find by CSS selector', 'main');
  await page.keyboard.press('Enter');
  await ui.tab('Console');
  await ui.fill('Command line', '$0');
  await page.keyboard.press('Enter');
  await ui.sees(/^<main>$/, '.result');
});

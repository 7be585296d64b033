import assert from 'node:assert/strict';
import { it } from 'node:test';
import { recordedPage, useBrowser } from '../../support/e2e.js';
import { until } from '../../support/until.js';
import { drive, json, useEveryPanel, WIDE } from './driver.js';

const visit = useBrowser(WIDE);
const start = (t, body = '') =>
  visit(t, { '/': recordedPage({}, body), '/ok': json(200, { fruit: 'quince' }) });

const stopping = (
  target,
) => `for (const type of 'click mousedown mouseup pointerdown pointerup keydown keypress keyup beforeinput input focusin'.split(' '))
  ${target}.addEventListener(type, (event) => (event.stopImmediatePropagation(), event.preventDefault()), true);`;

for (const [name, script] of Object.entries({
  'stops every event at the document': stopping('document'),
  'stops every event at the window': stopping('window'),
  'has changed its globals': `var URL = '/api/', Event = {}; Object.prototype.tally = function () {};
    Array.from = (list) => [].slice.call(list);`,
  'has given every object the members of a style, a descriptor and a proxy': `for (const name of ['length', 'color', 'value', 'get', 'has'])
    Object.prototype[name] = function () {};`,
  'lacks what Safari 15 lacks': `for (const name of ['at', 'findLast', 'findLastIndex']) delete Array.prototype[name];
    delete Object.hasOwn; delete window.HTMLDialogElement; delete ShadowRoot.prototype.adoptedStyleSheets;
    delete HTMLElement.prototype.showPopover; delete window.cookieStore; CSS.supports = () => false;`,
})) {
  it(`works in a page that ${name}`, async (t) => {
    await useEveryPanel((await start(t, `<script>${script}</script>`)).page);
  });
}

it('works inside an element that is full screen, and ends the full screen of a canvas', async (t) => {
  const { page } = await start(t, '<div id="stage">Stage</div><canvas id="game"></canvas>');
  await page.evaluate('stage.requestFullscreen()');
  await useEveryPanel(page);
  assert.equal(await page.evaluate('document.fullscreenElement.id'), 'stage');
  await page.evaluate('document.exitFullscreen().then(() => game.requestFullscreen())');
  const ui = drive(page);
  await ui.open();
  await until(() => page.evaluate('!document.fullscreenElement'));
  await ui.tab('Rules');
  await ui.find('[role=tabpanel]', 'Rules');
});

it('works on after document.open()', async (t) => {
  const { page } = await start(t);
  await drive(page).open();
  await page.evaluate(`document.open(); document.write('<p>Anew'); document.close()`);
  await useEveryPanel(page);
});

it('leaves no listener or wrapper after stop()', async (t) => {
  const { page } = await start(t);
  const session = await page.createCDPSession();
  await drive(page).open('Inspect');
  await page.evaluate('glowbug.stop()');
  await until(() => page.evaluate(`!document.querySelector('glowbug-overlay')`));
  assert.match(await page.evaluate('`${Event.prototype.preventDefault}`'), /native code/);
  for (const expression of ['window', 'document', 'document.body']) {
    const { objectId } = (await session.send('Runtime.evaluate', { expression })).result;
    const { listeners } = await session.send('DOMDebugger.getEventListeners', { objectId });
    assert.deepEqual(
      listeners.map(({ type }) => type),
      [],
      expression,
    );
  }
});

it('says that a report is waiting, and why', async (t) => {
  const { page } = await visit(t, recordedPage({ upload: { url: '/nowhere' } }), { allow: /404/ });
  const ui = drive(page);
  await ui.open();
  await ui.press('Send report');
  await ui.press('Send');
  await ui.sees(/id is .* It is waiting to be sent: .*404/);
});

it('lets the page cancel its own events while the overlay is open', async (t) => {
  const { page } = await start(t, `<input type="checkbox" id="box"><script>${stopping('window')}</script>`);
  await drive(page).open();
  await page.click('#box');
  assert.equal(await page.evaluate('box.checked'), false);
});

import assert from 'node:assert/strict';
import { it } from 'node:test';
import { recordedPage, useBrowser } from '../../support/e2e.js';
import { until } from '../../support/until.js';
import { request } from '../../unit/overlay/samples.js';
import { drive, fetchAll, json, WIDE } from './driver.js';

const visit = useBrowser(WIDE);

async function start(t, body = '', config = {}) {
  const visited = await visit(t, {
    '/': recordedPage(config, body),
    '/ok': json(200, { fruit: 'quince' }),
    '/broken': json(500, {}),
  });
  return { ...visited, ui: drive(visited.page) };
}

const box = (page) =>
  page.evaluate(`document.querySelector('glowbug-overlay')?.getBoundingClientRect().toJSON()`);

it('shows an error badge that opens the console, and is otherwise not in the page', async (t) => {
  const { page, ui } = await start(t);
  await fetchAll(page, '/broken', '/broken?again');
  await ui.sees(/^2 errors$/);
  assert.equal(await page.evaluate('localStorage.length'), 0);
  await ui.press('2 errors');
  await ui.sees(/^Console/, '[role=tab][aria-selected=true]');
  await ui.fill('Filter events', 'absent');
  await ui.sees(/No event matches/);
  await ui.press('Close Glowbug');
  await ui.press('2 errors');
  await ui.sees(/broken\?again → 500/, '.message');
  await ui.press('Clear');
  await ui.press('Delete record');
  await ui.sees(/Nothing has been logged/);
  await ui.press('Close Glowbug');
  assert.equal(await box(page), undefined);
});

it('shows no badge where the config says so', async (t) => {
  const { page, ui } = await start(t, '', { overlay: { badge: false } });
  await ui.open();
  await fetchAll(page, '/broken');
  await ui.sees(/Console 1/);
  await ui.shortcut();
  await until(async () => !(await box(page)));
});

it('sends a report with a note, and shows its id', async (t) => {
  const { ui, site } = await start(t, '', { upload: { url: '/reports' } });
  await ui.open();
  await ui.press('Send report');
  await ui.fill('Note', 'The total is wrong');
  await ui.press('Send');
  const { id, note } = await until(() => site.reports[0]);
  assert.equal(note, 'The total is wrong');
  await ui.sees(new RegExp(`id is ${id}`));
});

it('says that the collector is slow, and shows the id once it responds', async (t) => {
  const { ui, site } = await start(t, '', { upload: { url: '/reports' } });
  let respond;
  site.routes['/reports'] = (_request, response) => (respond = () => response.writeHead(204).end());
  await ui.open();
  await ui.press('Send report');
  await ui.press('Send');
  await ui.sees(/collector has not responded yet/, '.strip');
  (await until(() => respond))();
  await ui.sees(/id is \w+/, '.strip');
});

it('keeps the command line above an on-screen keyboard', async (t) => {
  const { page, ui } = await start(t, '<meta name="viewport" content="width=device-width">');
  await page.setViewport({ width: 390, height: 800 });
  await ui.open('Console');
  // No emulator has a keyboard. This is all that a page learns of one.
  async function assertFits(height, offsetTop) {
    await page.evaluate(`for (const [name, value] of Object.entries({ height: ${height}, offsetTop: ${offsetTop} }))
      Object.defineProperty(visualViewport, name, { value, configurable: true });
      visualViewport.dispatchEvent(new Event('resize'))`);
    const [dock, prompt] = await ui.read((root) =>
      ['.dock', '.prompt'].map((selector) => root.querySelector(selector).getBoundingClientRect().toJSON()),
    );
    assert.ok(dock.top >= offsetTop, `The dock begins at ${dock.top}.`);
    assert.equal(Math.round(prompt.bottom), offsetTop + height);
  }
  await assertFits(450, 0);
  await assertFits(200, 350);
  await assertFits(800, 0);
});

it('resizes, changes theme, and remembers both and its panel', async (t) => {
  const { page, ui } = await start(t);
  const background = () => ui.read((root) => getComputedStyle(root.querySelector('.dock')).backgroundColor);
  await page.emulateMediaFeatures([{ name: 'prefers-color-scheme', value: 'dark' }]);
  await ui.open('Rules');
  assert.equal(await background(), 'rgb(30, 31, 34)');
  await ui.press('Theme');
  await page.mouse.move(600, (await box(page)).top);
  await page.mouse.down();
  await page.mouse.move(600, 200);
  await page.mouse.up();
  await page.reload();
  await ui.open();
  await ui.sees(/No rules/);
  const { top, bottom, width } = await box(page);
  assert.deepEqual([top, bottom, width, await background()], [200, 800, 1200, 'rgb(255, 255, 255)']);
});

it('works wholly by keyboard, and gives the focus back', async (t) => {
  const { page, ui } = await start(t, '<input id="field" autofocus>');
  const keys = async (...names) => {
    for (const name of names) await page.keyboard.press(name);
  };
  async function tabTo(name) {
    for (let presses = 0; !(await ui.focused())?.startsWith(name); presses++) {
      assert.ok(presses < 60, `Tab never reaches ${name}`);
      await keys('Tab');
    }
  }
  await fetchAll(page, '/ok?1', '/ok?2', '/ok?3');
  await page.focus('#field');
  await ui.shortcut();
  await ui.rows('/ok?1', '/ok?2', '/ok?3');
  await keys('ArrowUp', 'ArrowUp', 'Delete');
  await ui.rows('/ok?1', '/ok?3');
  await keys('Enter');
  await ui.sees(/ok\?3 .*quince/, '.details');
  await tabTo('Response');
  await keys('ArrowRight');
  await ui.sees(/General/, '.details');
  await keys('Escape');
  await until(async () => (await ui.focused()) === 'Requests');
  await tabTo('Resize');
  await keys('ArrowUp');
  assert.equal(Math.round((await box(page)).height), 440);
  await tabTo('Network');
  await keys('ArrowRight', 'ArrowRight');
  await tabTo('Document');
  await keys('ArrowDown');
  await ui.sees(/\$0 = input#field/);
  await keys('Escape');
  assert.deepEqual([await box(page), await page.evaluate('document.activeElement.id')], [undefined, 'field']);
});

it('keeps its keystrokes from the page, even from capturing listeners and a focus trap', async (t) => {
  const { page, ui } = await start(
    t,
    `<input id="trap"><script>
    const seen = [];
    for (const type of ['keydown', 'keypress', 'keyup']) {
      for (const capture of [true, false]) document.addEventListener(type, (event) => (seen.push(event.key), event.preventDefault()), capture);
    }
    for (const type of ['focus', 'focusin', 'blur', 'focusout'])
      document.addEventListener(type, () => trap.focus(), true);</script>`,
  );
  await page.focus('#trap');
  await ui.open();
  const search = await ui.find('[role=searchbox]');
  await search.click();
  await page.keyboard.type('s/?');
  assert.deepEqual([await search.evaluate(({ value }) => value), await page.evaluate('seen')], ['s/?', []]);
});

it('stays on top of modal dialogs and clickable, as they come and go', async (t) => {
  const dialog = (id) =>
    `<dialog id="${id}" style="width: 100vw; height: 100vh; max-width: none; max-height: none; transform: scale(0.9); overflow: hidden"><button>OK</button></dialog>`;
  const { page, ui } = await start(
    t,
    `${dialog('one')}${dialog('two')}<div id="tip" popover style="width: 100vw; height: 100vh"></div>
    <div id="card"><template shadowrootmode="open">${dialog('inner')}</template></div>`,
  );
  await page.evaluate('one.showModal()');
  await ui.open();
  const steps = [
    '',
    'one.close()',
    'two.showModal()',
    'one.showModal()',
    'one.remove()',
    'card.shadowRoot.firstChild.showModal()',
    'card.remove()',
    'two.close()',
    'tip.showPopover()',
  ];
  for (const [index, step] of steps.entries()) {
    await page.evaluate(step);
    await until(() =>
      ui.read((root) => root?.host.getRootNode().elementFromPoint(600, 790) === (root?.host ?? false)),
    );
    const search = await ui.find('[role=searchbox]');
    await search.click();
    await page.keyboard.type(`${index}`);
    assert.equal(await search.evaluate(({ value }) => value), '012345678'.slice(0, index + 1), step);
  }
});

it('is untouched by the page’s CSS', async (t) => {
  const { page, ui } = await start(t);
  await fetchAll(page, '/ok');
  await ui.open();
  await ui.row('/ok');
  await ui.sees(/200 GET .*quince/);
  const look = () =>
    ui.read((root) =>
      [root.host, ...root.querySelectorAll('*')].map((element) => {
        const { color, font, letterSpacing, opacity, visibility, textTransform, cursor } =
          getComputedStyle(element);
        return JSON.stringify([
          element.getBoundingClientRect(),
          color,
          font,
          letterSpacing,
          opacity,
          visibility,
          textTransform,
          cursor,
        ]);
      }),
    );
  const before = await look();
  await page.addStyleTag({
    content: `*, *::before, [popover] { color: red !important; font: 40px serif !important; letter-spacing: 9px !important; direction: rtl !important;
    text-transform: uppercase !important; margin: 9px !important; opacity: 0.5 !important; cursor: wait !important; content: 'x'; --text: red; transform: scale(0.5) }
    html { content: normal } glowbug-overlay, :not(:defined) { display: none !important; visibility: hidden !important }`,
  });
  assert.deepEqual(await look(), before);
});

it('is usable by touch at 360 px', async (t) => {
  const { page } = await start(t, '<meta name="viewport" content="width=device-width">');
  await page.setViewport({ width: 360, height: 640, hasTouch: true, isMobile: true });
  const ui = drive(page, { touch: true });
  const cramped = () =>
    ui.read((root) =>
      [...root.querySelectorAll('button, select, input, .request:not(.head)')]
        .filter((element) => element.checkVisibility({ visibilityProperty: true }))
        .filter((element) => {
          const { left, right, width, height } = element.getBoundingClientRect();
          return left < 0 || right > 360 || Math.min(width, height) < 24;
        })
        .map((element) => element.outerHTML),
    );
  await fetchAll(page, '/ok', '/broken');
  await page.evaluate(`location.hash = 'glowbug'`);
  await ui.press('More filters');
  await ui.choose('Status', '2xx');
  await ui.rows('/ok');
  assert.deepEqual(await cramped(), []);
  await ui.row('/ok');
  await ui.sees(/quince/);
  assert.deepEqual(await cramped(), []);
  await ui.press('Close details');
  for (const panel of ['Console', 'Inspect', 'Storage', 'Rules']) {
    await ui.tab(panel);
    await ui.find('[role=tabpanel]', panel);
    assert.deepEqual(await cramped(), []);
  }
});

it('draws only the visible rows of 5,000, starting at the newest', async (t) => {
  const { page, ui } = await start(t);
  await ui.open();
  const events = Array.from({ length: 5000 }, (_, index) =>
    request({ url: `https://shop.example/item/${index}` }),
  );
  await ui.drop('many.json', JSON.stringify({ events }));
  for (const panel of ['Network', 'Console']) {
    await ui.tab(panel);
    await ui.sees(/item\/4999\b/, '[role=row]:last-child');
    assert.ok((await ui.texts('[role=row]')).length < 40);
    await ui.read((root) => (root.querySelector('.list').scrollTop /= 2));
    await ui.sees(/item\/249\d\b/);
    await (await ui.find('.list')).focus();
    await page.keyboard.press('Home');
    await ui.sees(/item\/0\b/);
  }
});

it('follows new rows only while it is scrolled to the end', async (t) => {
  const { page, ui } = await start(t);
  const log = (from) =>
    page.evaluate(
      `for (let line = ${from}; line < ${from} + 100; line++) glowbug.logger.info('Line ' + line)`,
    );
  const topRow = () =>
    ui.read(
      (root) =>
        root.elementFromPoint(600, root.querySelector('.list').getBoundingClientRect().top + 5).textContent,
    );
  await ui.open('Console');
  await log(0);
  await log(100);
  await ui.sees(/Line 199$/, '.message');
  await ui.read((root) => (root.querySelector('.list').scrollTop = 1000));
  await ui.sees(/Line 50/);
  const before = await topRow();
  await log(200);
  await until(() => ui.read((root) => root.querySelector('.list').ariaRowCount > 300));
  assert.equal(await topRow(), before);
});

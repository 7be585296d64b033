// What people do besides clicking buttons and filling fields, from the recorder to the replay.
import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { record, replay, responds } from './pages.js';

const go = (page) => page.getByRole('button', { name: 'Go' }).click();
const typesAndSaves = (selector) => async (page) => {
  await page.click(selector);
  await page.keyboard.type('buy pegs');
  await page.click('#save');
};
const save = (text) =>
  `<button id=save onclick="fetch('/save', { method: 'POST', body: JSON.stringify({ doc: ${text} }) }).then(() => /pegs/.test(${text}) && boom())">Save</button>`;
const routes = { '/save': responds({}) };

const APPS = {
  'shortcuts, a named key and a right click': {
    html: `<p oncontextmenu="keys === 'k?F2' && boom()">Menu</p><script>keys = ''; onkeydown = ({ key, ctrlKey }) => /^(k|\\?|F2)$/.test(key) && ctrlKey === (key === 'k') && (keys += key)</script>`,
    async user(page) {
      for (const key of ['Control+k', '?', 'F2']) await page.keyboard.press(key);
      await page.click('p', { button: 'right' });
    },
  },
  'an arrow key in a search box without a role': {
    html: `<input onkeydown="event.key === 'ArrowDown' && show()">`,
    user: (page) => page.press('input', 'ArrowDown').then(() => go(page)),
  },
  'a code editor with a hidden field': {
    html: `<textarea oninput="out.textContent += value; value = ''"></textarea><pre id=out></pre>${save('out.textContent')}`,
    user: typesAndSaves('textarea'),
    routes,
  },
  'a rich-text editor that handles its own input': {
    html: `<div id=doc contenteditable role=textbox><p>List</p></div>${save('doc.innerHTML')}
      <script>doc.onbeforeinput = (event) => { event.preventDefault(); (doc.children[1] ?? doc.appendChild(document.createElement('p'))).append(event.data) }</script>`,
    user: typesAndSaves('#doc'),
    routes,
  },
  'a shape in a drawing': {
    html: '<svg width=400 height=200><rect x=300 width=60 height=30 /><rect width=60 height=30 onclick="boom()" /></svg>',
    user: (page) => page.click('rect[onclick]'),
  },
  'a drag on a canvas': {
    html: '<canvas onpointerdown="from = event.offsetX" onpointerup="from < 30 && event.offsetX > 200 && boom()"></canvas>',
    async user(page) {
      await page.mouse.move(20, 50);
      await page.mouse.down();
      await page.mouse.move(250, 60, { steps: 3 });
      await page.mouse.up();
    },
  },
  'a frame without a recorder': {
    html: '<iframe srcdoc="<button onclick=parent.show()>Inner</button>"></iframe>',
    user: (page) =>
      page
        .frameLocator('iframe')
        .locator('button')
        .click()
        .then(() => go(page)),
  },
  'storage as it was when the page loaded': {
    html: '<script>if (localStorage.user) show(); localStorage.removeItem("user")</script>',
    stored: { user: 'ada' },
    capture: { storage: ['user'] },
    user: go,
  },
};

describe('a replay repeats', { concurrency: 3 }, () => {
  for (const [name, app] of Object.entries(APPS)) {
    it(name, async () => {
      const report = await record(app);
      const builds = [false, true].map((isFixed) => replay(report, { html: app.html, isFixed }));
      const [broken, fixed] = await Promise.all(builds);
      assert.equal(broken.outcome, 'reproduced', broken.output);
      assert.equal(fixed.outcome, 'not reproduced', fixed.output);
    });
  }

  it('no storage value that was not listed, and names its key', async () => {
    const html = '<script>if (localStorage.user) boom()</script>';
    const report = await record({ html, stored: { user: 'Ada Lovelace', 'card 4242424242424242': '1' } });
    assert.doesNotMatch(JSON.stringify(report), /Lovelace|42424242/);
    assert.match(
      (await replay(report, { html })).output,
      /^unknown: .*storage key "user".*capture\.storage/m,
    );
  });

  it('no text that was typed outside a field or in an editor', async () => {
    const html = '<div contenteditable></div><script>show()</script>';
    async function user(page) {
      await page.keyboard.type('qzjx');
      await page.click('div');
      await page.keyboard.type('qzjx');
      await go(page);
    }
    const report = await record({ html, user });
    assert.doesNotMatch(
      JSON.stringify(report.events.map(({ message, extra }) => [message, extra])),
      /qz|"press"/,
    );
    assert.match((await replay(report, { html, isFixed: true })).output, /typed outside any field/);
  });
});

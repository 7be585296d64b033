// Failures that follow something other than a click or a key: a hover, a resize, the network, a dialog or another tab.
import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { timelineOf } from '../../src/core/formats/explanation/timeline.js';
import { button, check, clicks, FIXED, record, replay, REPRODUCED, responds } from './pages.js';

const ROWS = '<p>Ann Example</p><p id=second>Bob Example</p>';
/** A page like this gives no sign that its failure came from anything but a timer. */
const TICKING = '<script>setInterval(() => {}, 300)</script>';
const actionsOf = ({ events }) =>
  events.flatMap(({ source, extra }) => (source === 'step' ? extra.action : []));

async function resize(page, width, height = 600) {
  await page.evaluate(`resized = false; addEventListener('resize', () => (resized = true))`);
  await page.setViewportSize({ width, height });
  await page.waitForFunction('resized');
}

describe('a run', { concurrency: 4 }, () => {
  for (const [failure, code] of [
    ['an error', 'boom()'],
    ['a late error', 'setTimeout(boom, 400)'],
  ])
    it(`repeats the hover before ${failure}`, () =>
      check(
        {
          html: `${button('Load', '')}<p>First</p><p onmouseenter="${code}">Second</p>${TICKING}`,
          async user(page) {
            await clicks('Load')(page);
            await page.hover('p >> nth=0');
            await page.hover('p >> nth=1');
          },
        },
        [{}, REPRODUCED],
        FIXED,
        [
          { html: button('Load', '') },
          /"hover over .*p:nth-of-type\(2\)" could not be repeated[^]*^unknown/m,
        ],
      ));

  it('repeats a hover whose request a later click depends on', () =>
    check(
      {
        html: `<p onmouseenter="fetch('/card').then(() => (window.hasCard = true))">Card</p><p>Other</p>
          ${button('Go', 'window.hasCard && boom()')}`,
        routes: { '/card': responds({}) },
        async user(page) {
          await page.hover('p >> nth=0');
          await page.waitForFunction('window.hasCard');
          await page.hover('p >> nth=1');
          await clicks('Go')(page);
        },
      },
      [{}, REPRODUCED],
      FIXED,
    ));

  it('hovers over the same element though the failure removed it', () =>
    check(
      {
        html: `<a href=#>Home</a> <a href=#>Deals</a><ul><li><a href=#>Ann</a></li>
          <li><a href=# onmouseenter="this.closest('ul').remove(); boom()">Bob</a></li></ul>`,
        user: (page) => page.hover('text=Bob', { force: true }),
      },
      [{}, REPRODUCED],
      FIXED,
    ));

  it('hovers inside a shadow root', () =>
    check(
      {
        html: `<div></div><div><template shadowrootmode=open><p>Ann</p><p onmouseenter="boom()">Bob</p></template></div>`,
        user: (page) => page.hover('text=Bob'),
      },
      [{}, REPRODUCED],
      FIXED,
    ));

  it('rests on an element as long as the user did, after hovers that the report lacks', () => {
    const card = (name) => `<p onmouseleave="clearTimeout(window.timer)"
      onmouseenter="window.timer = setTimeout(() => fetch('/card?${name}').then(() => (window.shown = '${name}')), 300)">${name}</p>`;
    const names = ['Ann', 'Bob', 'Cy', 'Di', 'Ed'];
    return check(
      {
        html: `${names.map(card).join('')}<p onmouseenter="window.shown === 'Ed' && boom()">End</p>`,
        routes: { '/card': responds({}) },
        async user(page) {
          for (const name of names) {
            await page.hover(`text=${name}`);
            await page.waitForFunction(`window.shown === '${name}'`);
          }
          await page.hover('text=End');
        },
      },
      [{}, REPRODUCED],
      FIXED,
    );
  });

  it('cannot tell if a hover does not lead to the request that it led to for the user', () => {
    const card = `<p onmouseenter="fetch('/card').then(boom)">Card</p>`;
    return check(
      { html: card, routes: { '/card': responds({}) }, user: (page) => page.hover('p') },
      [
        { html: `<p>Notice</p>${card}` },
        /did not make the request that followed the user's "hover[^]*^unknown/m,
      ],
      FIXED,
    );
  });

  it('confirms a fix that makes fewer requests, though the pointer moved between them', () => {
    let respond;
    const released = new Promise((resolve) => (respond = resolve));
    const paying = (then) =>
      `${button('Pay', `fetch('/pay').then((r) => r.text()).then(${then})`)}<p>Terms</p>`;
    return check(
      {
        html: paying("() => fetch('/receipt').then(boom)"),
        routes: {
          '/pay': (...exchange) => released.then(() => responds({})(...exchange)),
          '/receipt': responds({}),
        },
        async user(page) {
          await clicks('Pay')(page);
          await page.hover('p').then(respond);
        },
      },
      [{}, REPRODUCED],
      [{ html: paying('') }, FIXED[1]],
    );
  });

  it('confirms a fix though the pointer had rested on a spinner', () => {
    let respond;
    const released = new Promise((resolve) => (respond = resolve));
    const pay = `const spinner = document.body.appendChild(document.createElement('progress'));
      fetch('/pay').then((r) => r.text()).then(() => { spinner.remove(); boom(); })`;
    const app = {
      html: button('Pay', pay),
      routes: { '/pay': (...exchange) => released.then(() => responds({})(...exchange)) },
      async user(page) {
        await clicks('Pay')(page);
        await page.hover('progress');
        await page.waitForTimeout(20).then(respond);
      },
    };
    return check(
      app,
      [{}, REPRODUCED],
      [{ html: app.html.replace('progress', 'span'), isFixed: true }, FIXED[1]],
    );
  });

  it('begins at the user’s first size, and repeats each resize between the same steps', () =>
    check(
      {
        html:
          button('Mark', '(window.widths ??= []).push(innerWidth)') +
          `<script>onresize = () => innerWidth === 900 && String(window.widths) === '1280,400' && boom()</script>${TICKING}`,
        async user(page) {
          for (const width of [400, 900]) {
            await clicks('Mark')(page);
            await resize(page, width);
          }
        },
      },
      [{}, REPRODUCED],
      [{ isFixed: true }, /between the steps:\n.*400x600\n.*900x600\n[^]*^not reproduced/m],
    ));

  it('goes offline and online again', () =>
    check(
      {
        html:
          button('Save', 'window.isQueued = !navigator.onLine') +
          `<script>ononline = () => window.isQueued && boom()</script>${TICKING}`,
        async user(page) {
          await page.context().setOffline(true);
          await page.waitForFunction('!navigator.onLine');
          await clicks('Save')(page);
          await page.context().setOffline(false);
        },
      },
      [{}, REPRODUCED],
      FIXED,
    ));

  it('answers each dialog as the user did, also with --live', () => {
    const answers = ['accept', 'dismiss', 'dismiss'];
    return check(
      {
        html: button('Delete', 'confirm(1) && !confirm(2) && prompt(3) === null && boom()'),
        async user(page) {
          page.on('dialog', (dialog) => dialog[answers.shift()]());
          await clicks('Delete')(page);
        },
      },
      [{ live: true }, REPRODUCED],
      [{ live: true, isFixed: true }, /accept the confirm dialog[^]*cancel the prompt[^]*^not reproduced/m],
    );
  });

  it('tries Cancel too if the report lacks the answer, and cannot tell where it may not', async () => {
    const html = button('Delete', 'confirm(1) || boom()');
    const report = await record({ html, user: clicks('Delete') });
    report.events = report.events.filter(({ extra }) => extra.action !== 'dialog');
    const outputOf = async (build) => (await replay(report, { html, ...build })).output;
    assert.match(await outputOf({}), REPRODUCED);
    assert.match(await outputOf({ isFixed: true }), FIXED[1]);
    assert.match(
      await outputOf({ live: true }),
      /^unknown: .*answer to the dialog "1" is not in the report/m,
    );
  });

  for (const [source, script, cause] of [
    ['storage', `localStorage.cart = 'x'`, 'another tab changed the storage key "cart"'],
    ['a message', `opener.postMessage('x')`, 'another window sent a message'],
  ])
    it(`cannot tell after ${source} from another tab`, () =>
      check(
        {
          html:
            button('Go', 'window.isShared && boom()') +
            '<script>onstorage = onmessage = () => (window.isShared = true)</script>',
          routes: { '/other': `<script>${script}</script>` },
          async user(page) {
            await clicks('Go')(page);
            await page.evaluate(`void open('/other')`);
            await page.waitForFunction('window.isShared');
            await clicks('Go')(page);
          },
        },
        [{}, new RegExp(`^unknown: .*At step 2, .*${cause}.*--test`, 'm')],
      ));

  it('is not troubled by the storage and the messages of the page’s own frame', () =>
    check(
      {
        html: `<script>onstorage = show</script><iframe src=/frame></iframe>`,
        routes: { '/frame': `<script>parent.postMessage('x'); localStorage.cart = 'x'</script>` },
        user: clicks('Go'),
      },
      [{ isFixed: true, routes: { '/frame': `<script>localStorage.cart = 'x'</script>` } }, FIXED[1]],
    ));
});

describe('the recorder', () => {
  it('logs only the last hover before a failure that the page logs, and none of its text', async () => {
    const report = await record({
      html: `${ROWS}<script>second.onmouseenter = () => glowbug.logger.err('boom')</script>`,
      async user(page) {
        for (const row of await page.locator('p').all()) await row.hover();
      },
    });
    const hovers = report.events.filter(({ extra }) => extra.action === 'hover');
    assert.deepEqual(
      hovers.map(({ extra }) => extra.target),
      [{ role: 'p', cssPath: '#second' }],
    );
    assert.ok(timelineOf(report.events).some(({ label }) => label === 'hover over #second'));
    assert.doesNotMatch(JSON.stringify(report), /Example/);
  });

  it('logs no hover for a click, and no change of height between steps', async () => {
    const report = await record({
      html: button('First', '') + button('Go', 'boom()'),
      async user(page) {
        for (const height of [500, 400, 300]) {
          await resize(page, 1280, height);
          await clicks('First')(page);
        }
        await clicks('Go')(page);
      },
    });
    assert.deepEqual(actionsOf(report), ['resize']);
  });

  it('logs none of this with clicks: false', async () => {
    const report = await record({
      html: `${ROWS}<script>second.onmouseenter = () => confirm(1) || boom()</script>`,
      capture: { clicks: false },
      async user(page) {
        await resize(page, 400);
        await page.hover('#second');
      },
    });
    assert.deepEqual(actionsOf(report), []);
  });
});

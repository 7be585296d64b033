import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { recorded, recordedPage, uploaded, useBrowser } from '../../support/e2e.js';
import { reply } from '../../support/site.js';
import { pause, until } from '../../support/until.js';
import { drive, WIDE } from '../overlay/driver.js';

const visit = useBrowser({ ...WIDE, args: ['--host-resolver-rules=MAP shop.test 127.0.0.1'] });
const text = (status) => (_, response) => reply(response, status, 'text/plain', 'content');
const isOpen = (page) => page.evaluate(`!!document.querySelector('glowbug-overlay[data-open]')`);

test('capture.bodies as a list keeps the bodies of those URLs only', async (t) => {
  const html = recordedPage(`{ capture: { bodies: ['/kept', /also$/] } }`);
  const { page } = await visit(t, { '/': html, '/kept': text(200), '/also': text(200), '/other': text(500) });
  await page.evaluate(
    `Promise.all(['/kept', '/also', '/other'].map((url) => fetch(url, { method: 'POST', body: 'sent' }).then((r) => r.text())))`,
  );
  assert.deepEqual(
    (await recorded(page, 'http')).map(({ http }) =>
      [http.requestBody, http.responseBody].map((body) => body.text ?? body.reason),
    ),
    [
      ['sent', 'content'],
      ['sent', 'content'],
      ['disabled', 'disabled'],
    ],
  );
});

test('upload.sample drops whole reports, and never a manual one', async (t) => {
  const html = recordedPage({ upload: { url: '/reports', sample: 0.5 } });
  const { page, site } = await visit(t, { '/': html, '/data': text(200) });
  const fail = (message, chance) =>
    page.evaluate(
      `Math.random = () => ${chance}; glowbug.logger.info('before ${message}'); glowbug.logger.err('${message}'); glowbug.flush()`,
    );
  await page.evaluate(`fetch('/data').then((r) => r.text())`);
  await fail('dropped', 0.9);
  assert.deepEqual(site.reports, []);
  await fail('sent', 0.1);
  assert.deepEqual(
    uploaded(site)
      .slice(1)
      .map(({ message }) => message),
    [`GET ${site.url}/data 200`, 'before dropped', 'before sent', 'sent'],
  );
  await fail('dropped too', 0.9);
  await page.evaluate('glowbug.report()');
  assert.ok(site.reports[1].events.some(({ message }) => message === 'dropped too'));
});

describe('overlay.allow', () => {
  test('is asked at each opening, by every means', async (t) => {
    const html = recordedPage(
      `{ overlay: { shortcut: 'F2', allow: async () => (window.asked = (window.asked ?? 0) + 1, window.isStaff) } }`,
    );
    const { page, site } = await visit(t, html);
    await page.setViewport({ width: 800, height: 600, hasTouch: true });
    await page.reload();
    const session = await page.createCDPSession();
    const touchPoints = [0, 1, 2].map((id) => ({ id, x: 50 + id * 40, y: 50 }));
    const ways = [
      () => page.evaluate('glowbug.open()'),
      () => page.keyboard.press('F2'),
      () => page.evaluate(`location.hash = ''; location.hash = '#glowbug'`),
      async () => {
        await session.send('Input.dispatchTouchEvent', { type: 'touchStart', touchPoints });
        await pause(1200);
        await session.send('Input.dispatchTouchEvent', { type: 'touchEnd', touchPoints: [] });
      },
    ];
    for (const way of [...ways, () => page.evaluate(`glowbug.logger.err('shows the badge')`)]) {
      await page.evaluate('asked = 0');
      if (!ways.includes(way)) await page.reload();
      await way();
      await until(() => page.evaluate('window.asked'));
    }
    assert.ok(!site.requests.some(({ url }) => url.includes('overlay')), 'it was not even fetched');

    await page.evaluate('isStaff = true');
    for (const way of ways) {
      await way();
      await until(() => isOpen(page));
      await page.evaluate('glowbug.close()');
    }
    await page.evaluate('isStaff = false; asked = 0');
    await drive(page).click('button');
    await until(() => page.evaluate('asked'));
    assert.equal(await isOpen(page), false, 'the badge asks too');
  });

  test('that throws keeps it shut', async (t) => {
    const { page } = await visit(t, recordedPage(`{ overlay: { allow: () => session.isStaff } }`), {
      allow: /session is not defined/,
    });
    await page.evaluate('glowbug.open()');
    assert.equal(await isOpen(page), false);
  });
});

describe('outside development', () => {
  async function open(t, panel) {
    const { page, site } = await visit(t, recordedPage(), { path: '' });
    await page.goto(`${site.url.replace('127.0.0.1', 'shop.test')}/#glowbug`);
    const ui = drive(page);
    await ui.click('[role=tab]', panel);
    return { page, ui };
  }

  test('a command runs only once that has been allowed, which is asked once', async (t) => {
    const { page, ui } = await open(t, 'Console');
    await ui.click('textarea');
    await page.keyboard.type('window.ran = 1\n');
    await ui.sees(/may be a scam/, '[role=alertdialog]');
    await page.keyboard.press('Enter');
    assert.deepEqual(
      [await page.evaluate('window.ran'), await ui.texts('[role=alertdialog]')],
      [undefined, []],
    );
    await ui.click('textarea');
    await page.keyboard.press('Enter');
    await ui.click('button', 'Allow');
    await until(() => page.evaluate('window.ran'));

    await page.reload();
    await ui.click('textarea');
    await page.keyboard.type('window.ran = 2\n');
    await until(() => page.evaluate('window.ran === 2'));
  });

  test('a storage edit asks first', async (t) => {
    const { page, ui } = await open(t, 'Storage');
    await ui.click('button', 'Add');
    await page.keyboard.type('role\n');
    await ui.find('[role=alertdialog]');
    assert.equal(await page.evaluate('localStorage.role'), undefined);
    await ui.click('button', 'Allow');
    await until(() => page.evaluate(`localStorage.role === ''`));
  });

  test('a rule asks first', async (t) => {
    const { page, ui } = await open(t, 'Rules');
    await ui.click('button', 'rule');
    await ui.find('[role=alertdialog]');
    assert.equal(await page.evaluate(`sessionStorage['glowbug.rules']`), undefined);
  });
});

test("a logger's own store leaves the recorder's record alone", async (t) => {
  const { page } = await visit(t, recordedPage({ capture: false }));
  await page.evaluate(`for (let n = 0; n < 20; n++) glowbug.logger.info(n);
    own = glowbug.createLogger({ writers: [{ name: 'store', maxEvents: 5 }] });
    for (let n = 0; n < 9; n++) own.info('unmasked', { password: 'hunter2' });
    Promise.all([own.flush(), glowbug.flush()])`);
  await page.reload();
  const events = await recorded(page);
  assert.deepEqual([events.length, JSON.stringify(events).includes('hunter2')], [20, false]);
  assert.equal(
    await page.evaluate(`glowbug.createLogger({ writers: ['store'] }).events().then((all) => all.length)`),
    5,
  );
});

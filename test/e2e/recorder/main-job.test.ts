import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { recorded, uploaded, useBrowser } from '../../support/e2e.js';
import { reply } from '../../support/site.js';
import { pause, until } from '../../support/until.js';

const visit = useBrowser();
const library = (path) => (_, response) =>
  reply(response, 200, 'text/javascript', readFileSync(`node_modules/${path}`));

const CLIENTS = {
  fetch: `(url, data) => fetch(url, { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(data) })
    .then((response) => { if (!response.ok) throw new Error('refused'); return response.json(); })`,
  axios: '(url, data) => axios.post(url, data)',
  jQuery: `(url, data) => $.ajax({ url, method: 'POST', contentType: 'application/json', data: JSON.stringify(data) })`,
};

for (const [name, post] of Object.entries(CLIENTS)) {
  test(`one script tag records, shows, keeps and reports what ${name} sends`, async (t) => {
    const { page, site } = await visit(
      t,
      {
        '/': (_, response) =>
          reply(
            response,
            200,
            'text/html',
            `<!doctype html><script src="/dist/glowbug.min.js" data-upload="/reports" data-release="1.2" data-nonsense></script>
            <script src="/axios.js"></script><script src="/jquery.js"></script><script src="/app.js"></script><button>Pay</button>`,
            { 'content-security-policy': "default-src 'self'" },
          ),
        '/axios.js': library('axios/dist/axios.min.js'),
        '/jquery.js': library('jquery/dist/jquery.min.js'),
        '/app.js': (_, response) =>
          reply(
            response,
            200,
            'text/javascript',
            `window.post = ${post}; onclick = function pay() { throw new TypeError('no total'); };`,
          ),
        '/api/login': (_, response) =>
          reply(response, 200, 'application/json', '{"greeting":"<b>hello</b>"}', { 'x-served-by': 'web-2' }),
        '/api/order': (_, response) =>
          reply(response, 500, 'application/json', '{"error":"stock table is locked"}'),
      },
      { allow: /no total/ },
    );
    await page.evaluate(`post('/api/login', { user: 'bob', password: 'hunter2' }).then(() => {})`);
    await page.reload();

    await page.keyboard.down('Control');
    await page.keyboard.press('Backquote');
    await page.keyboard.up('Control');
    const overlayText = () =>
      page.evaluate(`document.querySelector('glowbug-overlay')?.shadowRoot.textContent ?? ''`);
    const row = await until(() => page.$('glowbug-overlay >>> ::-p-text(/api/login)'));
    await row.click();
    for (const [tab, shown] of [
      ['Post', /\[masked\]/],
      ['Response', /<b>hello<\/b>/],
      ['Headers', /web-2/],
    ]) {
      await page.locator(`::-p-aria([name="${tab}"][role="tab"])`).click();
      await until(async () => shown.test(await overlayText()));
    }
    await page.evaluate('glowbug.close(), glowbug.flush()');
    await pause(300);
    assert.deepEqual(site.reports, [], 'nothing is sent until something fails');

    await page.evaluate(`Promise.resolve(post('/api/order', { item: 7 })).catch(() => {})`);
    const [report] = await until(() => site.reports.length && site.reports);
    assert.equal(report.v, 1);
    assert.equal(report.release, '1.2');
    const [login, order] = report.events.filter((event) => event.http).map((event) => event.http);
    assert.equal(login.requestBody.text, '{"user":"bob","password":"[masked]"}');
    assert.equal(order.status, 500);
    assert.equal(order.responseBody.text, '{"error":"stock table is locked"}');

    await page.click('button');
    const thrown = await until(() => uploaded(site).find((event) => event.source === 'error'));
    assert.equal(thrown.message, 'TypeError: no total');
    assert.match(thrown.error.frames[0].file, /\/app\.js$/);
    assert.equal(uploaded(site).filter((event) => event.http).length, 2, 'no request is reported twice');
    assert.equal((await recorded(page, 'http')).length, 2);
  });
}

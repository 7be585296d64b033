// Leaving a page differs most between engines, and a test runner's own page cannot do it.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { firefoxOptions } from '../support/browsers.js';
import { recorded, recordedPage, uploaded, useBrowser } from '../support/e2e.js';
import { reply, startSite } from '../support/site.js';
import { pause, until } from '../support/until.js';

const visit = useBrowser(firefoxOptions());
const html = recordedPage({ upload: { url: '/reports' }, overlay: false });
const ROUTES = {
  '/': html,
  '/hang': () => {},
  '/slow': (_, response) => pause(1500).then(() => reply(response, 200, 'text/html', html)),
};

test('in Firefox, requests that a navigation cancels are kept and are no failure', async (t) => {
  const { page, site } = await visit(t, ROUTES);
  await page.evaluate(
    `void fetch('/hang').catch(() => {}); xhr = new XMLHttpRequest(); xhr.open('GET', '/hang'); xhr.send()`,
  );
  await page.goto(`${site.url}/slow`);
  await page.evaluate('glowbug.flush()');
  assert.deepEqual(
    (await recorded(page, 'http')).map((event) => event.priorityName),
    ['INFO', 'INFO'],
  );
  assert.deepEqual(site.reports, []);
});

test('in Firefox, an error just before leaving arrives, and is in the record afterwards', async (t) => {
  const { page, site } = await visit(t, { ...ROUTES, '/plain': '<p>' });
  await page.evaluate(`setTimeout(() => { glowbug.logger.err('last words'); location = '/plain'; })`);
  await until(() => uploaded(site).some((event) => event.message === 'last words'));
  await page.goto(site.url);
  assert.deepEqual(
    (await recorded(page, 'app')).map((event) => event.message),
    ['last words'],
  );
});

test('in Firefox, the last upload names its origin even under Referrer-Policy: no-referrer', async (t) => {
  const receiver = await startSite();
  t.after(receiver.close);
  const sender = recordedPage({ upload: { url: `${receiver.url}/reports` }, overlay: false });
  const { page, site } = await visit(
    t,
    {
      '/': (_, response) => reply(response, 200, 'text/html', sender, { 'referrer-policy': 'no-referrer' }),
      '/plain': '<p>',
    },
    { allow: /Cross-Origin/ },
  );
  await page.evaluate(`setTimeout(() => { glowbug.logger.err('last words'); location = '/plain'; })`);
  const { headers } = await until(() => receiver.requests[0]);
  assert.equal(headers.origin, site.url);
});

test('in Firefox, a tab keeps its id over a reload', async (t) => {
  const { page } = await visit(t, ROUTES);
  await page.reload();
  const loads = await recorded(page, 'navigation');
  assert.deepEqual([loads.length, loads[0].tab], [2, loads[1].tab]);
});

test('in Firefox, a recorded page goes into the back/forward cache as a bare one does', async (t) => {
  const watch = `<script>onpageshow = ({ persisted }) => fetch('/shown?' + location.pathname + persisted)</script>`;
  const back = '<script>onload = () => setTimeout(() => history.back(), 300)</script>';
  const { page, site } = await visit(t, { '/': watch, '/recorded': html + watch, '/back': back });
  const showings = (path) =>
    site.requests.map(({ url }) => url).filter((url) => url.match(`^/shown.${path}(true|false)`));
  for (const path of ['/', '/recorded']) {
    if (path !== '/') await page.evaluate(`void setTimeout(() => (location = '${path}'))`);
    await until(() => showings(path).length === 1);
    await pause(1500);
    await page.evaluate(`void setTimeout(() => (location = '/back'))`);
    await until(() => showings(path).length === 2);
  }
  assert.deepEqual([showings('/')[1], showings('/recorded')[1]], ['/shown?/true', '/shown?/recordedtrue']);
});

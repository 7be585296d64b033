import assert from 'node:assert/strict';
import { test } from 'node:test';
import { chromiumOptions, launchChromium } from '../../support/browsers.js';
import { writeFiles } from '../../support/collector.js';
import { recorded, recordedPage, uploaded, useBrowser } from '../../support/e2e.js';
import { reply, startSite } from '../../support/site.js';
import { until } from '../../support/until.js';

// A blocked request and a host that does not resolve look the same to a page.
const visit = useBrowser({
  args: ['--host-resolver-rules=MAP www.shop.test 127.0.0.1, MAP *.test ~NOTFOUND'],
});

async function failuresOf(t, body, capture = {}) {
  const { page, site } = await visit(t, recordedPage({ upload: { url: '/reports' }, capture }, body), {
    path: '',
  });
  await page.goto(site.url.replace('127.0.0.1', 'www.shop.test'));
  await page.evaluate('Promise.resolve(window.calling).catch(() => {}).then(glowbug.flush)');
  const failed = (await recorded(page)).filter(({ priority }) => priority <= 4);
  assert.equal(failed.length, 1, 'it is in the record');
  return uploaded(site).filter(({ priority }) => priority <= 3).length;
}

const script = (url, attributes = '') => `<script src="http://${url}/a.js" ${attributes}></script>`;
const call = (url, init = {}) =>
  `<script>calling = fetch('http://${url}/a', ${JSON.stringify(init)}).catch(() => {})</script>`;

for (const [name, body, expected, capture] of [
  ["another site's script", script('widgets.test', 'async'), 0],
  ['a no-cors call', call('counter.test', { mode: 'no-cors' }), 0],
  ['a call to an analytics host', call('analytics.vendor.test'), 0],
  ["a script on the site's own CDN", script('cdn.shop.test'), 1],
  ['a module on a CDN of another name', script('assets.test', 'type=module'), 1],
  ["the site's API on a domain of another name", call('backend.test'), 1],
  ['a script that the team calls its own', script('widgets.test'), 1, { firstParty: ['widgets.test'] }],
  ["a call that the team calls a third party's", call('backend.test'), 0, { thirdParty: ['backend.test'] }],
]) {
  test(`${name} that fails starts ${expected ? 'a' : 'no'} report`, async (t) => {
    assert.equal(await failuresOf(t, body, capture), expected);
  });
}

test("a real extension's errors are in the record, and start no report", async (t) => {
  if ((await chromiumOptions()).headless === 'shell') return t.skip('The headless shell runs no extensions.');
  const matches = ['http://127.0.0.1/*'];
  const extension = writeFiles({
    'manifest.json': JSON.stringify({
      manifest_version: 3,
      name: 'Noisy',
      version: '1',
      content_scripts: [
        { matches, js: ['in-page.js'], world: 'MAIN' },
        { matches, js: ['injector.js'] },
      ],
      web_accessible_resources: [{ matches, resources: ['injected.js'] }],
    }),
    'in-page.js': `const own = fetch; window.fetch = (...args) => own(...args);
      setTimeout(() => { throw new Error('thrown'); }); Promise.reject(new Error('rejected')); console.error('printed'); fetch('/fail');`,
    'injector.js': `document.head.append(Object.assign(document.createElement('script'), { src: chrome.runtime.getURL('injected.js') }));`,
    'injected.js': `throw new Error('injected');`,
  });
  const site = await startSite({
    '/': recordedPage({ upload: { url: '/reports' } }, `<script>load = () => fetch('/fail?own')</script>`),
    '/fail': (_, response) => reply(response, 500, 'text/plain', 'down'),
  });
  const browser = await launchChromium({ pipe: true, enableExtensions: true });
  t.after(() => Promise.all([browser.close(), site.close()]));
  await browser.installExtension(extension);
  const page = await browser.newPage();
  await page.goto(site.url);
  const problems = async () => (await recorded(page)).filter(({ priority }) => priority <= 4);
  await until(async () => (await problems()).length === 5);
  await page.evaluate('glowbug.flush()');
  assert.deepEqual(
    (await problems()).filter(({ extra }) => !extra.thirdParty),
    [],
  );
  assert.deepEqual(site.reports, []);

  await page.evaluate('load().then(glowbug.flush)');
  const failures = uploaded(site).filter(({ priority }) => priority <= 3);
  assert.deepEqual(
    failures.map(({ http }) => http.url),
    [`${site.url}/fail?own`],
    'it passed through the extension',
  );
});

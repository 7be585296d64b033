// Libraries that change the page's globals, each loaded before the recorder and after it.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { SCRIPT, storedText, uploaded, useBrowser } from '../support/e2e.js';
import { reply } from '../support/site.js';
import { until } from '../support/until.js';

const visit = useBrowser();
const external = (path) => new URL(`../external/node_modules/${path}`, import.meta.url);
const BY_XHR = `new Promise((done) => { const xhr = new XMLHttpRequest(); xhr.open('POST', '/fail'); xhr.onload = () => done(xhr.responseText); xhr.send('item=7'); })`;

const LIBRARIES = {
  'Prototype.js': {
    file: '/usr/share/javascript/prototype/prototype.js',
    call: `new Promise((done) => new Ajax.Request('/fail', { parameters: { item: 7 }, onComplete: (answer) => done(answer.responseText) }))`,
  },
  MooTools: {
    file: '/usr/share/javascript/mootools/mootools.js',
    call: `new Promise((done) => new Request({ url: '/fail', onFailure: (xhr) => done(xhr.responseText) }).post({ item: 7 }))`,
  },
  'core-js, with its polyfills forced on': {
    setUp:
      'delete window.Promise; delete window.URL; delete window.URLSearchParams; delete Array.from; delete window.Map; delete window.WeakMap;',
    file: external('core-js-bundle/minified.js'),
    call: BY_XHR,
  },
  'pace-js': { file: external('pace-js/pace.js'), call: BY_XHR },
};

for (const [name, { file, call, setUp = '' }] of Object.entries(LIBRARIES)) {
  const library = `<script>${setUp}</script><script src="/library.js"></script>`;
  const recorder = `<script>glowbugConfig = { upload: { url: '/reports' }, overlay: { badge: false } }</script>${SCRIPT}`;
  for (const [order, html] of Object.entries({ before: library + recorder, after: recorder + library })) {
    test(`with ${name} ${order} the tag, calls go out as they do bare, and are stored and reported`, async (t) => {
      const { page, site } = await visit(
        t,
        {
          '/': `<!doctype html>${html}<body>`,
          '/bare': `<!doctype html>${library}<body>`,
          '/library.js': (_, response) => reply(response, 200, 'text/javascript', readFileSync(file)),
          '/echo': (_, response, body) => reply(response, 200, 'application/json', body),
          '/fail': (_, response) => reply(response, 500, 'text/plain', 'down'),
        },
        { path: '/bare' },
      );
      async function run() {
        site.requests.length = 0;
        const results = [
          await page.evaluate(
            `fetch('/echo', { method: 'POST', headers: [['x-shop', '7']], body: '{"ids":[4,5],"token":"abc123"}' }).then((answer) => answer.json())`,
          ),
          await page.evaluate(call),
        ];
        const sent = site.requests.filter(({ url }) => url === '/echo' || url === '/fail');
        return [results, sent.map(({ headers, body }) => [{ ...headers, referer: '' }, `${body}`])];
      }
      const bare = await run();
      await page.goto(site.url);
      assert.deepEqual(await run(), bare);

      await until(() => uploaded(site).some((event) => event.http?.status === 500));
      const [echo, failed] = uploaded(site).flatMap((event) => event.http ?? []);
      assert.deepEqual(echo.requestHeaders[0], ['x-shop', '7']);
      assert.equal(echo.responseBody.text, '{"ids":[4,5],"token":"[masked]"}');
      assert.deepEqual([failed.requestBody.text, failed.responseBody.text], ['item=7', 'down']);
      await page.evaluate('glowbug.flush()');
      await page.reload();
      const kept = JSON.parse(
        await page.evaluate(
          'glowbug.har().then((har) => JSON.stringify(har.log.entries.map((entry) => entry.response.status)))',
        ),
      );
      assert.deepEqual(kept, [200, 500]);
      assert.doesNotMatch(await storedText(page), /abc123/);
    });
  }
}

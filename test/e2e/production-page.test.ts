// The examples of docs/production.md and docs/loader.md, as they are written.
import assert from 'node:assert/strict';
import { execSync } from 'node:child_process';
import { test } from 'node:test';
import { findOnPath } from '../support/browsers.js';
import { start } from '../support/collector.js';
import { recorded, storedText, useBrowser } from '../support/e2e.js';
import { reply } from '../support/site.js';
import { snippet } from '../support/snippets.js';
import { until } from '../support/until.js';
import { run } from '../support/uploads.js';

const visit = useBrowser();
const served = (html) => html.replaceAll('/glowbug/', '/dist/');
const example = (text) => served(snippet('docs/production.md', text));
const content = (_, response) => reply(response, 200, 'text/plain', 'content');

test("the config to copy keeps only the API's bodies, names the user, and opens only for staff", async (t) => {
  const { page, site } = await visit(t, {
    '/': example('glowbugConfig'),
    '/api/cart': content,
    '/api/payments': content,
    '/other': content,
  });
  await page.evaluate(`app = { user: { id: 42, name: 'Ann' } };
    Promise.all(['/api/cart', '/api/payments', '/other'].map((url) => fetch(url).then((r) => r.text()))).then(() => glowbug.logger.err('failed'))`);
  const report = await until(() => site.reports[0]);
  assert.deepEqual([report.release, report.user], ['2.4.0', { id: 42 }]);
  assert.deepEqual(
    report.events.flatMap(({ http }) => (http ? (http.responseBody.text ?? http.responseBody.reason) : [])),
    ['content', 'disabled'],
  );
  await page.evaluate('glowbug.open()');
  assert.equal(await page.$('glowbug-overlay'), null);
  await page.evaluate('app.user.isStaff = true; glowbug.open()');
  assert.ok(await page.$('glowbug-overlay[data-open]'));

  await t.test(
    'and the command deletes that user',
    { skip: !findOnPath('curl') && 'curl is not installed.' },
    async (t) => {
      const token = 'a-token-that-is-long-enough';
      const collector = await start(t, { token });
      await collector.store(report.events, { user: report.user });
      await run('sh', ['-c', example('curl')], {
        env: { ...process.env, GLOWBUG_TOKEN: token, COLLECTOR: collector.url },
      });
      assert.deepEqual(await collector.list('reports'), []);
    },
  );
});

test('nothing is recorded before consent, or kept after it is withdrawn', async (t) => {
  const { page } = await visit(t, `<script>native = fetch</script>${example('onConsent')}`);
  assert.ok(await page.evaluate(`console.log('before'); fetch === native`));
  await page.evaluate(`onConsent(); console.log('agreed')`);
  assert.deepEqual(
    (await recorded(page, 'console')).map(({ message }) => message),
    ['agreed'],
  );
  await page.evaluate('onWithdrawal()');
  assert.ok(await page.evaluate('fetch === native'));
  assert.doesNotMatch(await storedText(page), /agreed/);
});

test('the lists of first and third parties are a valid config', async () => {
  const { init } = await import('../../src/index.js');
  assert.ok(new Function('init', `return ${example('firstParty')}`)(init).logger);
});

test(
  'the two tags work with the hashes that the command prints',
  { skip: !findOnPath('openssl') && 'openssl is not installed.' },
  async (t) => {
    const hashOf = (file) =>
      execSync(snippet('docs/loader.md', 'openssl').replace('glowbug.min.js', file), {
        cwd: 'dist',
        encoding: 'utf8',
      }).trim();
    const html = served(snippet('docs/loader.md', 'REST_HASH'))
      .replace('LOADER_HASH', hashOf('glowbug.loader.min.js'))
      .replace('REST_HASH', hashOf('glowbug.min.js'));
    const { page } = await visit(t, html);
    assert.equal((await recorded(page, 'navigation')).length, 1);
  },
);

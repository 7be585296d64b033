import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { recorded, recordedPage, useBrowser } from '../support/e2e.js';
import { until } from '../support/until.js';
import { findProgram, freePort, startDaemon } from './daemons.js';

const visit = useBrowser();
const SCRIPT = fileURLToPath(new URL('monolog.php', import.meta.url));

for (const [handler, protocol] of [
  ['firephp', 'wildfire'],
  ['chromephp', 'chromelogger'],
]) {
  test(`a browser reads Monolog's ${handler} handler from a real PHP server`, async (t) => {
    const port = await freePort();
    const origin = `http://127.0.0.1:${port}`;
    t.after(await startDaemon(findProgram('php', 'php-cli'), ['-S', `127.0.0.1:${port}`, SCRIPT], port));
    const { page } = await visit(t, recordedPage({ serverLogs: { origins: [origin] } }));
    const body = await page.evaluate(
      `fetch('${origin}/?handler=${handler}').then((response) => response.text())`,
    );
    assert.equal(body, '{"ok":true}', 'The script failed. Is the Debian package php-monolog installed?');

    await until(async () => (await recorded(page, 'server')).length === 11);
    const lines = await recorded(page, 'server');
    assert.deepEqual(
      lines.slice(0, 10).map(({ message }) => message),
      Array.from({ length: 10 }, (_, index) => `app: line ${index + 1}`),
    );
    const value = { message: 'héllo 日本語', context: { order: '9007199254740993', password: '[masked]' } };
    assert.deepEqual(lines[10].server, { protocol, type: 'warn', label: 'app', value });
  });
}

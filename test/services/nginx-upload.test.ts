import assert from 'node:assert/strict';
import { test } from 'node:test';
import { recordedPage, uploaded, useBrowser } from '../support/e2e.js';
import { startSite } from '../support/site.js';
import { until } from '../support/until.js';
import { startNginx } from './nginx.js';

const visit = useBrowser();

/** A recorded page whose receiver is behind nginx, which serves the page too if `origin` is `same`. */
async function start(t, origin, settings = '') {
  const receiver = await startSite({
    '/reports'(_, response, body) {
      receiver.reports.push(JSON.parse(body));
      response.writeHead(204, { 'access-control-allow-origin': '*' }).end();
    },
  });
  const nginx = await startNginx(`${settings} location / { proxy_pass ${receiver.url}; }`);
  t.after(() => Promise.all([nginx.stop(), receiver.close()]));
  const html = recordedPage({ upload: { url: `${nginx.url}/reports` }, overlay: false });
  receiver.routes['/'] = html;
  const { page } = await visit(t, html, { allow: /CORS/ });
  if (origin === 'same') await page.goto(nginx.url);
  const logged = () => uploaded(receiver).filter((event) => event.source === 'app');
  return { page, receiver, logged };
}

for (const origin of ['same', 'other']) {
  for (const [limit, settings] of [
    ['its default limit', ''],
    ['a limit of 200 kB', 'client_max_body_size 200k;'],
  ]) {
    test(`a report of 1.4 MB arrives whole through nginx with ${limit}, on the ${origin} origin`, async (t) => {
      const { page, receiver, logged } = await start(t, origin, settings);
      await page.evaluate(
        `for (let n = 0; n < 14; n++) glowbug.logger.info('step', { filler: 'x'.repeat(100_000) }); glowbug.logger.err('failure')`,
      );
      await until(() => logged().length === 15, 90_000);
      assert.equal(logged().filter(({ extra }) => extra.filler?.length === 100_000).length, 14);
      assert.equal(new Set(receiver.reports.map(({ id }) => id)).size, 1);
    });
  }

  test(`an event that nginx will never take arrives without its bulk and holds up no other, on the ${origin} origin`, async (t) => {
    const { page, logged } = await start(t, origin, 'client_max_body_size 200k;');
    await page.evaluate(`glowbug.logger.err('huge', { filler: 'x'.repeat(500_000) }); glowbug.flush()`);
    await page.evaluate(`glowbug.logger.err('next')`);
    await until(() => logged().length === 2, 90_000);
    const found = Object.fromEntries(logged().map(({ message, extra }) => [message, extra]));
    assert.deepEqual(found, { huge: { leftOut: 'too-large' }, next: {} });
  });
}

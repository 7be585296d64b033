import assert from 'node:assert/strict';
import { test } from 'node:test';
import { collectorHandler } from '../../src/node/index.js';
import { routesOf } from '../support/collector.js';
import { recordedPage, useBrowser } from '../support/e2e.js';
import { productsJson } from '../support/shop-reports.js';
import { listen, reply } from '../support/site.js';
import { until } from '../support/until.js';
import { temporaryFolder } from '../support/uploads.js';

const visit = useBrowser();
const allow = /storm|rare/;
const SHOP = {
  '/api/products': (_, response) => reply(response, 200, 'application/json', productsJson()),
  '/api/cart': (_, response) => reply(response, 500, 'application/json', productsJson()),
  '/app.js': (_, response) =>
    reply(
      response,
      200,
      'text/javascript',
      `async function browse() {
        for (let page = 0; page < 10; page++) await (await fetch('/api/products?page=' + page)).json();
        glowbug.logger.info('browsed');
      }
      function fail(message) {
        setTimeout(() => { throw new Error(message); });
        return new Promise((resolve) => setTimeout(resolve)).then(() => glowbug.flush());
      }`,
    ),
};
const APP = '<script src="/app.js"></script>';

async function startCollector(t) {
  const { handle, close } = collectorHandler({ data: temporaryFolder() });
  const posts = [];
  const server = await listen((request, response) => {
    if (request.method === 'POST') posts.push(Number(request.headers['content-length']));
    handle(request, response);
  });
  t.after(() => server.close().then(close));
  return { ...routesOf(server.url), posts };
}

for (const file of ['glowbug.min.js', 'glowbug.loader.min.js']) {
  test(`with ${file}, a new visitor sends a summary of what the collector has enough of, and all of what it wants`, async (t) => {
    const { url, posts, list, change, open } = await startCollector(t);
    const html = `<!doctype html><script src="${url}/${file}" crossorigin></script>${APP}`;
    const { site, page: first, context } = await visit(t, { ...SHOP, '/': html }, { allow });
    const meetStorm = `browse().then(() => fetch('/api/cart')).then((response) => response.text()).then(() => fail('storm'))`;
    await first.evaluate(meetStorm);
    await until(async () => (await list('causes')).length === 2);
    for (const { id } of await list('causes')) await change('PATCH', 'cause', { id, status: 'muted' });
    const { length: reports } = await list('reports');

    const stranger = await context.browser().createBrowserContext();
    t.after(() => stranger.close());
    const page = await stranger.newPage();
    await page.goto(site.url);
    posts.length = 0;
    await page.evaluate(meetStorm);
    await until(async () => (await list('causes')).every(({ count, people }) => count === 2 && people === 2));
    assert.ok(posts.reduce((sum, bytes) => sum + bytes) < 2500, `It sent ${posts.join(' + ')} bytes`);
    assert.equal((await list('reports')).length, reports);

    await page.evaluate(`fail('rare')`);
    const { id } = await until(async () => (await list('reports', { q: 'Error: rare' }))[0]);
    const { events } = await open(id);
    assert.equal(events.filter(({ http }) => http?.responseBody.text?.includes('price')).length, 11);
    assert.match(events.map(({ message }) => message).join(), /browsed/);
    assert.doesNotMatch(events.map(({ message }) => message).join(), /summary|Glowbug:/);
    assert.deepEqual(
      (await list('causes', { sort: 'count' })).map(({ count }) => count),
      [2, 2, 1],
    );
  });
}

test('an endpoint that has not offered to take summaries gets each report once, and whole', async (t) => {
  const { site, page } = await visit(
    t,
    { ...SHOP, '/': recordedPage({ upload: { url: '/reports' } }, APP) },
    { allow },
  );
  for (const message of ['storm', 'rare']) await page.evaluate(`browse().then(() => fail('${message}'))`);
  assert.deepEqual(
    site.reports.map(({ events }) => events.filter(({ http }) => http).length),
    [10, 10],
  );
});

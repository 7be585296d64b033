import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { test } from 'node:test';
import { collectorHandler } from '../../../src/node/index.js';
import { routesOf } from '../../support/collector.js';
import { recordedPage, useBrowser } from '../../support/e2e.js';
import { listen, reply } from '../../support/site.js';
import { temporaryFolder } from '../../support/uploads.js';

const visit = useBrowser();
const data = (_, response) =>
  reply(
    response,
    200,
    'application/json',
    JSON.stringify({ rows: Array(4).fill(randomBytes(500).toString('hex')) }),
  );
const NAMES = ['one', 'two', 'three', 'four'];

async function viewPage(page, name) {
  await page.reload();
  await page.evaluate(`Promise.all(Array.from({ length: 30 }, (_, n) => fetch('/data?${name}' + n).then((r) => r.json())))
    .then(() => { glowbug.logger.err('${name}'); return glowbug.flush(); })`);
}
const responsesIn = (events) => events.filter(({ http }) => http?.responseBody?.text).length;

test('the collector gets each response once, gzipped from the first report, and its reports stay whole', async (t) => {
  const { handle, close } = collectorHandler({ data: temporaryFolder() });
  const uploads = [];
  const host = await listen((request, response) => {
    if (request.method === 'POST' && request.url === '/reports')
      response.on('finish', () =>
        uploads.push({
          bytes: +request.headers['content-length'],
          encoding: request.headers['content-encoding'],
          status: response.statusCode,
        }),
      );
    return handle(request, response);
  });
  t.after(() => host.close());
  t.after(close);
  const collector = routesOf(host.url);
  const { page } = await visit(t, {
    '/': `<script src="${host.url}/glowbug.loader.min.js" crossorigin></script>`,
    '/data': data,
  });
  const latest = async () => collector.open((await collector.list('reports'))[0].id);

  for (const name of NAMES.slice(0, 3)) await viewPage(page, name);
  assert.deepEqual(
    uploads.map(({ encoding }) => encoding),
    ['gzip', 'gzip', 'gzip'],
  );
  assert.ok(
    uploads.every(({ bytes }) => bytes < uploads[0].bytes * 1.1),
    JSON.stringify(uploads),
  );
  assert.equal(responsesIn((await latest()).events), 90);

  for (const { id } of await collector.list('reports')) await collector.change('DELETE', 'report', { id });
  await viewPage(page, 'four');
  assert.deepEqual(
    uploads.slice(3).map(({ status }) => status),
    [409, 200],
  );
  assert.ok(responsesIn((await latest()).events) >= 100, 'what the collector had dropped was sent again');
});

test('an endpoint of your own gets reports that can be read alone', async (t) => {
  const { page, site } = await visit(t, {
    '/': recordedPage({ upload: { url: '/reports' } }),
    '/data': data,
  });
  for (const name of NAMES.slice(0, 2)) await viewPage(page, name);
  const { events, earlier } = site.reports[1];
  assert.deepEqual([responsesIn(earlier), responsesIn(events)], [30, 30]);
});

import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { test } from 'node:test';
import { collectorHandler } from '../../src/node/index.js';
import { useBrowser } from '../support/e2e.js';
import { listen } from '../support/site.js';
import { until } from '../support/until.js';
import { getJson, send, temporaryFolder } from '../support/uploads.js';

const visit = useBrowser();

async function open(t, before = '', attributes = '') {
  const { handle, close } = collectorHandler({ basePath: '/tools/bugs', data: temporaryFolder() });
  const host = await listen((request, response) => handle(request, response, () => response.end('host')));
  t.after(() => host.close());
  t.after(close);
  const root = `${host.url}/tools/bugs`;
  const html = `<!doctype html>${before}<script src="${root}/glowbug.min.js?v=1" crossorigin ${attributes}></script>`;
  const uploads = [];
  const routes = {
    '/': html,
    '/own': (request, response) => (uploads.push(request.url), response.end()),
  };
  const { page } = await visit(t, routes, { allow: /upload\.url/ });
  const notes = async () => (await getJson(`${root}/api/reports`)).items.map(({ note }) => note);
  return { page, root, host, uploads, notes };
}

test('a recorder from a collector under a path uploads there, and loads its late files from there', async (t) => {
  const { page, root, host, notes } = await open(t);
  await page.evaluate('glowbug.report("hello")');
  await until(async () => (await notes())[0] === 'hello');
  assert.equal(await page.evaluate('"glowbugConfig" in window'), false);
  assert.equal(
    await page.evaluate(`import('${root}/glowbug.har.min.js').then((har) => typeof har.toHar)`),
    'function',
  );
  assert.equal((await send(root)).headers.location, './bugs/');
  assert.equal((await send(`${host.url}/tools/bugs-of-others`)).text, 'host');
});

test('it serves every built file of the recorder, and no other', async (t) => {
  const { root } = await open(t);
  for (const name of readdirSync('dist').filter((one) => /^glowbug.*\.min\.js$/.test(one)))
    assert.equal((await send(`${root}/${name}`)).status, 200, name);
  assert.equal((await send(`${root}/glowbug.absent.min.js`)).status, 404);
});

test("the page's own upload address stays in charge", async (t) => {
  for (const tag of [
    ['<script>var glowbugConfig = { upload: { url: "/own" } }</script>'],
    ['', 'data-upload="/own"'],
  ]) {
    const { page, uploads, notes } = await open(t, ...tag);
    await page.evaluate('glowbug.report("hello")');
    await until(() => uploads.length);
    assert.deepEqual(await notes(), []);
  }
});

test('upload: false sends nothing', async (t) => {
  for (const tag of [
    ['<script>var glowbugConfig = { upload: false }</script>'],
    ['', 'data-upload="false"'],
  ]) {
    const { page, notes } = await open(t, ...tag);
    await page.evaluate(
      '(async () => { await glowbug.report("hello"); await glowbug.flush(); })().catch(String)',
    );
    assert.deepEqual(await notes(), []);
  }
});

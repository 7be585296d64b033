// The built collector, under a 256 MB heap, behind a real nginx.
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { routesOf, USER_AGENTS, wordFor } from '../support/collector.js';
import { useBrowser } from '../support/e2e.js';
import {
  anError,
  anEvent,
  aReport,
  CLI,
  run,
  send,
  startServerProcess,
  temporaryFolder,
  upload,
} from '../support/uploads.js';
import { startNginx } from './nginx.js';

const TOKEN = 'a-token-for-tests';
const MB = 1024 ** 2;
const RECIPE = /```nginx\n([^]*?)```/.exec(
  readFileSync(new URL('../../docs/collector.md', import.meta.url), 'utf8'),
)[1];
const visit = useBrowser();

async function collect(t, ...flags) {
  const args = [
    '--max-old-space-size=256',
    CLI,
    'collect',
    '--port',
    '0',
    '--data',
    temporaryFolder(),
    ...flags,
  ];
  const collector = await startServerProcess(process.execPath, args);
  t.after(() => collector.stop());
  return collector.url;
}

async function proxy(t, server) {
  const nginx = await startNginx(server);
  t.after(nginx.stop);
  return nginx.url;
}

const plainProxy = (t, url, more = '') =>
  proxy(t, `client_max_body_size 0; location / { proxy_pass ${url}; ${more} }`);
const statusesOf = async (replies) =>
  [...new Set((await Promise.all(replies)).map(({ status }) => status))].sort();

test('without a token nothing is read or changed through nginx, and local use goes on', async (t) => {
  const url = await collect(t);
  const id = await routesOf(url).store([anError('boom')]);
  for (const settings of [
    '',
    'proxy_http_version 1.1;',
    'proxy_http_version 1.1; proxy_set_header Connection "";',
    'proxy_http_version 1.1; proxy_set_header Connection upgrade; proxy_set_header Upgrade $http_upgrade;',
    'proxy_set_header Host localhost; proxy_set_header X-Real-IP $remote_addr;',
  ]) {
    const outside = await plainProxy(t, url, settings);
    const paths = ['/', '/api/causes', `/api/report?id=${id}`, `/download/report?id=${id}`];
    const replies = ['curl/8.0', USER_AGENTS.Firefox].flatMap((agent) => {
      const headers = { 'user-agent': agent, accept: '*/*' };
      return [
        ...paths.map((path) => send(outside + path, { headers })),
        send(`${outside}/api/report?id=${id}`, { method: 'DELETE', headers }),
      ];
    });
    assert.deepEqual(await statusesOf(replies), [403], settings);
    assert.deepEqual(await statusesOf([upload(outside, aReport([])), send(`${outside}/health`)]), [200]);
  }
  assert.match((await run('curl', ['-s', '--noproxy', '*', `${url}/api/causes`])).stdout, /boom/);
  assert.match(await (await fetch(`${url}/api/causes`)).text(), /boom/);
});

test("an nginx that leaves no sign and runs as the collector's own user is refused by its name", async (t) => {
  const url = await collect(t);
  const silent = `location / { proxy_pass ${url}; proxy_http_version 1.1; proxy_set_header Connection ""; }`;
  const nginx = await startNginx(silent, '', process.getuid() === 0 ? 'user root;' : '');
  t.after(nginx.stop);
  const { status, text } = await send(`${nginx.url}/api/causes`);
  assert.equal(status, 403);
  assert.match(text, /it comes from nginx/);
});

test("the manual's recipe serves the tag, uploads, the page and triage under a sub-path", async (t) => {
  const url = await collect(t, '--token', TOKEN, '--trust-proxy');
  const root = `${await proxy(t, RECIPE.replace('http://127.0.0.1:4600', url))}/glowbug`;
  const html = `<script src="${root}/glowbug.min.js" crossorigin></script><script>throw new Error('boom')</script>`;
  const { page, openTab } = await visit(t, { '/': html }, { allow: /boom/ });
  await page.evaluate('glowbug.flush()');
  assert.equal((await send(`${root}/api/causes`)).status, 401);
  assert.equal((await upload(root, aReport([anEvent({ message: 'x'.repeat(5 * MB) })]))).status, 200);

  const reader = await openTab('');
  await reader.authenticate({ username: 'anyone', password: TOKEN });
  await reader.goto(root);
  await reader.locator('a.title::-p-text(boom)').click();
  await reader.locator('button::-p-text(Resolve)').click();
  await reader.waitForSelector('.badge.resolved');

  // Over plain HTTP at a public name a browser sends no Sec-Fetch-Site, so the Host must be passed on.
  const remove = (origin) =>
    send(`${root}/api/reports?user=ann`, {
      method: 'DELETE',
      headers: { origin, authorization: `Bearer ${TOKEN}` },
    });
  assert.deepEqual(
    [(await remove(new URL(root).origin)).status, (await remove('https://other.example')).status],
    [200, 403],
  );
});

test('every oversize upload gets its 413, buffered or not', async (t) => {
  const url = await collect(t, '--max-upload', '1MB');
  const body = Buffer.alloc(6 * MB, 'x');
  for (const settings of ['', 'proxy_http_version 1.1; proxy_request_buffering off;']) {
    const outside = await plainProxy(t, url, settings);
    const replies = [];
    // nginx drops a connection whose body it did not read, and Node, unlike a browser, would not try another.
    while (replies.length < 12) replies.push(await upload(outside, body, { connection: 'close' }));
    assert.deepEqual(await statusesOf(replies), [413], settings);
  }
});

test('the rate holds where the proxy adds a port to the address', async (t) => {
  const url = await collect(t, '--token', TOKEN, '--trust-proxy', '--rate', '0.001');
  const outside = await plainProxy(t, url, 'proxy_set_header X-Forwarded-For $remote_addr:$remote_port;');
  const replies = Array.from({ length: 3 }, () => upload(outside, aReport([]), { connection: 'close' }));
  assert.deepEqual(await statusesOf(replies), [200, 429]);
});

test('uploads that are small to send and large to hold do not use up the heap', async (t) => {
  const url = await collect(t);
  const outside = await plainProxy(t, url);
  const withExtra = (json) =>
    JSON.stringify(aReport([anEvent({ extra: { list: 0 } })])).replace('"list":0', `"list":${json}`);
  const listOf = (item, count) => `[${Array(count).fill(item).join()}]`;
  for (const [count, makeBody] of [
    [60, () => withExtra(`"${'x'.repeat(7.9 * MB)}"`)],
    [12, () => withExtra(`"€${'x'.repeat(7.9 * MB)}"`)],
    [4, () => `{"v":1,"events":${listOf('{}', 2_700_000)}}`],
    [4, () => withExtra(listOf('{}', 2_700_000))],
    [20, () => withExtra(listOf('{}', 240_000))],
  ]) {
    const bodies = Array.from({ length: count }, () => gzipSync(makeBody(), { level: 1 }));
    for (const status of await statusesOf(bodies.map((body) => upload(outside, body))))
      assert.ok([200, 413, 429].includes(status), `${status}`);
  }
  const { list, open, store } = routesOf(url);
  const newest = (await list('reports')).slice(0, 6);
  for (const { events } of await Promise.all(newest.map(({ id }) => open(id))))
    assert.equal(events.length, 1);
  await store([anError('boom')]);
});

test('thirty large source maps fit in the heap, and the list does not read them again', async (t) => {
  const folder = temporaryFolder();
  const mappings = `AAAA${',CAAC'.repeat(880_000)}`;
  const names = Array.from({ length: 30 }, (_, index) => `part_${wordFor(index)}`);
  for (const name of names)
    writeFileSync(
      join(folder, `${name}.js.map`),
      JSON.stringify({ version: 3, sources: [`${name}.ts`], names: [], mappings }),
    );
  const { store, list } = routesOf(await collect(t, '--source-maps', folder));
  await Promise.all(
    names.map((name) => store([anError('x', [{ file: `/${name}.js`, line: 1, column: 9 }])])),
  );
  for (const name of names) writeFileSync(join(folder, `${name}.js.map`), 'unreadable');
  const files = (await list('causes')).map(({ frame }) => frame.file);
  assert.deepEqual(files.sort(), names.map((name) => `${name}.ts`).sort());
});

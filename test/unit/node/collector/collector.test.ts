import assert from 'node:assert/strict';
import { copyFileSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { gzipSync } from 'node:zlib';
import express from 'express';
import validator from 'har-validator';
import { openDatabase } from '../../../../src/node/collector/store/database.js';
import { exportHar } from '../../../../src/node/collector/store/export-events.js';
import { listFailures } from '../../../../src/node/collector/store/failures.js';
import { openReport } from '../../../../src/node/collector/store/open-report.js';
import { expireTotals } from '../../../../src/node/collector/store/expire-totals.js';
import { prune, usedBytes } from '../../../../src/node/collector/store/prune.js';
import { createRateLimit } from '../../../../src/node/collector/receive/rate-limit.js';
import { DAY_MS } from '../../../../src/node/collector/store/variants.js';
import { createReportSaver } from '../../../../src/node/collector/store/report-saver.js';
import { createLogger, startCollector, uploadHandler } from '../../../../src/node/index.js';
import { start } from '../../../support/collector.js';
import { listen } from '../../../support/site.js';
import { until } from '../../../support/until.js';
import {
  aFiller,
  anError,
  anEvent,
  aReport,
  aRequest,
  send,
  temporaryFolder,
  upload,
} from '../../../support/uploads.js';

const TOKEN = 'a-token-for-tests';
const ids = (list) => list.map((one) => one.id);

function openStore(t, now) {
  const db = openDatabase(temporaryFolder(), 'write');
  t.after(db.close);
  return { db, save: createReportSaver(db, { now }) };
}

describe('uploads', () => {
  test('a minimal upload, its repeat and its gzipped repeat are one report', async (t) => {
    const { url, list, open } = await start(t);
    const json = JSON.stringify({
      v: 1,
      events: [{ id: 'a-1', timestamp: 1, priority: 3, message: 'boom' }],
    });
    for (const [body, headers] of [
      [json],
      [json],
      [gzipSync(json)],
      [gzipSync(json), { 'content-encoding': 'gzip' }],
    ]) {
      assert.equal((await upload(url, body, headers)).status, 200);
    }
    const reports = await list('reports');
    assert.deepEqual([reports.length, (await list('causes'))[0].count], [1, 1]);
    assert.equal((await open(reports[0].id)).events[0].priorityName, 'ERR');
  });

  test('the parts of a split report join, in time order', async (t) => {
    const { store, open } = await start(t);
    const events = [aRequest(), anEvent(), anError('boom')];
    for (const part of [events.slice(1, 2), events.slice(2), events.slice(0, 2)])
      await store(part, { id: 'K7QF' });
    const report = await open('k7qf');
    assert.deepEqual([report.title, report.events], ['TypeError: boom', events]);
  });

  test("a report opens with its tab's earlier events, and a request that has finished is no longer pending", async (t) => {
    const { store, open } = await start(t);
    const tab = 'tab-1';
    const [login, other, slow, first, second, later] = [
      aRequest({}, { tab }),
      aRequest({}, { tab: 'tab-2' }),
      aRequest({}, { tab }),
      anError('a', [], { tab }),
      anError('b', [], { tab }),
      anEvent({ tab }),
    ];
    const pending = { ...slow, id: `${slow.id}.pending` };
    const firstId = await store([login, pending, first]);
    await store([other]);
    const secondId = await store([slow, second]);
    await store([later]);
    const report = await open(secondId);
    assert.deepEqual([ids(report.events), report.earlierEvents], [ids([login, slow, first, second]), 2]);
    assert.deepEqual(ids((await open(firstId)).events), ids([login, slow, first]));
  });

  test('bad uploads get a 400 or 413 that says why, and store nothing', async (t) => {
    const { url, list } = await start(t, { maxUploadBytes: 100_000 });
    const large = JSON.stringify(aReport([anEvent({ message: 'x'.repeat(3_000_000) })]));
    for (const [body, status, reason, headers] of [
      ['', 400, /not valid JSON/],
      ['[]', 400, /must be an object/],
      ['{"a":'.repeat(5000), 400, /nested/],
      [gzipSync('{}').subarray(0, 12), 400, /not valid gzip/],
      ['{}', 400, /Content-Encoding/, { 'content-encoding': 'br' }],
      [large, 413, /larger than 100000/],
      [large, 413, /larger than 100000/, { 'transfer-encoding': 'chunked' }],
      [gzipSync(large), 413, /once unzipped/],
    ]) {
      const reply = await upload(url, body, headers);
      assert.deepEqual([reply.status, reply.headers['access-control-allow-origin']], [status, '*']);
      assert.match(reply.text, reason);
    }
    assert.deepEqual(await list('reports'), []);
  });

  test('too many uploads get a 429 whose Retry-After another origin can read', async (t) => {
    const { url } = await start(t, { rate: 0.001 });
    assert.equal((await upload(url, aReport([]))).status, 200);
    const { status, headers } = await upload(url, aReport([]), { 'x-forwarded-for': '192.0.2.1' });
    assert.deepEqual(
      [status, headers['access-control-expose-headers']],
      [429, 'Retry-After, Accept-Encoding'],
    );
    assert.equal(headers['accept-encoding'], 'gzip');
    assert.ok(headers['retry-after'] > 0);
  });

  test("each sender's allowance is its own, and comes back", () => {
    let now = 0;
    const wait = createRateLimit(0.1, () => now);
    assert.deepEqual([wait('a'), wait('a'), wait('a'), wait('b')], [0, 0, 10, 0]);
    now += 10_000;
    assert.deepEqual([wait('a'), wait('a')], [0, 10]);
  });

  test('unfinished uploads hold bounded memory, and give it back when they are cut off', async (t) => {
    const { url } = await start(t, { maxUploadBytes: 1000, rate: 1e6 });
    const stalled = Array.from({ length: 8 }, () =>
      request(`${url}/reports`, { method: 'POST' }).on('error', () => {}),
    );
    for (const one of stalled) one.write('x'.repeat(999));
    await until(async () => (await upload(url, aReport([]))).status === 429);
    for (const one of stalled) one.destroy();
    await until(async () => (await upload(url, aReport([]))).status === 200);
  });

  test('with a list of origins, others are refused and preflights answered', async (t) => {
    const origin = 'https://shop.example';
    const { url } = await start(t, { origins: [origin] });
    assert.equal((await upload(url, aReport([]), { origin: 'https://other.example' })).status, 403);
    assert.equal((await upload(url, aReport([]), { origin })).status, 200);
    const { headers } = await send(`${url}/reports`, {
      method: 'OPTIONS',
      headers: { origin, 'access-control-request-headers': 'x-key' },
    });
    assert.deepEqual(
      [headers['access-control-allow-origin'], headers['access-control-allow-headers']],
      [origin, 'x-key'],
    );
  });

  test('the logger gets each event once, with its report, and malformed details as extra', async (t) => {
    const events = [];
    const { store } = await start(t, { logger: createLogger({ writers: [{ name: 'memory', events }] }) });
    const event = anEvent({ http: { url: 7 } });
    await store([event], { id: 'R', release: '1.0' });
    await store([event]);
    assert.deepEqual(
      events.map(({ id, http, extra }) => [id, http, extra]),
      [[event.id, undefined, { report: { id: 'R', release: '1.0' }, 'malformed http': { url: 7 } }]],
    );
  });

  test('the handler mounts in Express, behind a body parser too, and a failure asks for a retry', async (t) => {
    const seen = [];
    const onReport = async (report) => (report.note ? assert.fail('disk full') : seen.push(report.id));
    const handler = uploadHandler({ onReport, onError: (error) => seen.push(error.message) });
    const site = await listen(
      express().use('/parsed', express.text()).all(['/reports', '/parsed/reports'], handler),
    );
    t.after(site.close);
    await upload(site.url, aReport([], { id: 'A' }));
    await upload(`${site.url}/parsed`, aReport([], { id: 'B' }));
    await send(`${site.url}/reports?summary`, { body: JSON.stringify(aReport([], { id: 'SUMMARY' })) });
    const failed = await upload(site.url, aReport([], { note: 'x' }));
    assert.deepEqual([seen, failed.status], [['A', 'B', 'disk full'], 503]);
    assert.doesNotMatch(failed.text, /disk full/);
  });
});

describe('the list', () => {
  test('failures that differ only in ids, numbers or the build share a cause', async (t) => {
    const { store, list } = await start(t);
    const at = (file, line, name = 'pay') => [
      { function: name, file: `https://shop.example/${file}`, line, column: 1 },
    ];
    const failed = (path, status = 500) => aRequest({ status, url: `https://shop.example/v2/${path}` });
    const request = failed('orders/17?x=1');
    await store(
      [
        request,
        anEvent({ priority: 3, source: 'server', parentId: request.id }),
        anError('No order 17', at('app-B4x9kQ2z.js', 1)),
      ],
      { release: '1' },
    );
    await store(
      [
        failed('orders/9f1c2a7e-0b1d-4c3e-8a55-1e2f3a4b5c6d'),
        anError('No order 4', at('app-Zk81mmQa.js', 7), { count: 40 }),
      ],
      { release: '2' },
    );
    await store([
      failed('orders/3', 503),
      anError('No order 4', at('admin.js', 1)),
      anEvent({ priority: 4 }),
    ]);
    const causes = await list('causes');
    assert.deepEqual(causes.map(({ title, count, release }) => `${title} ×${count} ${release}`).sort(), [
      'GET /v2/orders/:id → 500 ×2 2',
      'GET /v2/orders/:id → 503 ×1 undefined',
      'TypeError: No order 4 ×1 undefined',
      'TypeError: No order 4 ×41 2',
    ]);
    assert.equal((await list('reports', { cause: causes.at(-1).id })).length, 2);
  });

  test('a cause has its first and last time and a count for each day', async (t) => {
    const today = Date.now();
    t.mock.method(Date, 'now', () => today);
    let now;
    const { db, save } = openStore(t, () => now);
    for (const daysAgo of [20, 2, 2, 0]) {
      now = today - daysAgo * DAY_MS;
      await save(aReport([anError('x')]));
    }
    const [{ count, firstSeen, lastSeen, trend }] = listFailures(db).items;
    assert.deepEqual(
      [count, firstSeen, lastSeen, trend],
      [4, today - 20 * DAY_MS, today, [...Array(11).fill(0), 2, 0, 1]],
    );
  });

  test('pages of causes, reports and search results miss nothing and repeat nothing', async (t) => {
    const { store, get } = await start(t);
    const word = (index) => String(index).replace(/\d/g, (digit) => 'abcdefghij'[digit]);
    await Promise.all(Array.from({ length: 130 }, (_, index) => store([anError(`bad ${word(index)}`)])));
    for (const [path, query] of [['causes'], ['reports'], ['reports', { q: 'BAD' }]]) {
      const all = [];
      for (let after = ''; after !== undefined;) {
        const page = await get(`api/${path}`, { ...query, after });
        all.push(...ids(page.items));
        after = page.next;
      }
      assert.deepEqual([all.length, new Set(all).size], [130, 130]);
    }
  });

  test('a report is found by id, user, note or any text of an event, taken literally', async (t) => {
    const { store, list } = await start(t);
    const a = await store([anEvent({ message: `100% "sure" '; DROP TABLE events; --` })], {
      user: { email: 'hiker@example.com' },
    });
    const b = await store(
      [aRequest({ responseBody: { kind: 'text', text: 'Überweisung failed', size: 19 } })],
      { note: 'tent_pegs' },
    );
    for (const [q, expected] of [
      [a.toLowerCase(), [a]],
      ['hiker@', [a]],
      ['% "sure" \';', [a]],
      ['Überweisung', [b]],
      ['tent_', [b]],
      ['1_0%', []],
    ]) {
      assert.deepEqual(ids(await list('reports', { q })), expected, q);
    }
  });

  test('a report downloads as valid HAR and as an upload', async (t) => {
    const { store, get, url } = await start(t);
    const report = aReport([aRequest({ status: 500 })], { id: 'a"/..\\b' });
    await store(report.events, report);
    assert.equal((await validator.har(await get('download/har', { id: report.id }))).log.entries.length, 1);
    const { headers, text } = await send(`${url}/download/report?id=${encodeURIComponent(report.id)}`);
    assert.deepEqual(
      [JSON.parse(text), headers['content-disposition']],
      [report, 'attachment; filename="glowbug-a_____b.json"'],
    );
  });

  test('the HAR of a whole store has each request once, with frames that came in another report', async (t) => {
    const { db, save } = openStore(t);
    const socket = aRequest({ api: 'websocket' });
    const frame = anEvent({
      parentId: socket.id,
      frame: { type: 'sent', body: { kind: 'text', text: 'hi', size: 2 } },
    });
    await save(aReport([{ ...socket, id: `${socket.id}.pending` }, frame]));
    await save(aReport([...Array.from({ length: 300 }, () => aRequest()), socket]));
    const { entries } = (await validator.har(JSON.parse([...exportHar(db)].join('')))).log;
    assert.deepEqual([entries.length, entries.at(-1)._webSocketMessages[0].data], [301, 'hi']);
  });
});

describe('reading', () => {
  test('without a token, only a loopback name may read, and never another site', async (t) => {
    const { url } = await start(t);
    const status = async (headers) => (await send(`${url}/api/reports`, { headers })).status;
    assert.equal(await status({ host: 'localhost:1' }), 200);
    for (const headers of [
      { host: 'rebound.example' },
      { host: '127.0.0.1.rebound.example' },
      { 'x-forwarded-for': '192.0.2.1' },
      { 'sec-fetch-site': 'same-site', 'sec-fetch-dest': 'script' },
    ]) {
      assert.equal(await status(headers), 403);
    }
    const { headers } = await send(`${url}/api/reports`, { headers: { origin: 'https://other.example' } });
    assert.equal(headers['access-control-allow-origin'], undefined);
    assert.equal((await upload(url, aReport([]), { host: 'reports.example' })).status, 200);
  });

  test('with a token, every read needs it and uploads do not', async (t) => {
    const { url, store } = await start(t, { token: TOKEN });
    const id = await store([]);
    for (const path of ['/', '/api/causes', `/api/report?id=${id}`, `/download/har?id=${id}`]) {
      const status = async (authorization) =>
        (await send(url + path, { headers: { host: 'reports.example', authorization } })).status;
      const statuses = await Promise.all(
        ['', 'Bearer wrong', `Bearer ${TOKEN}`, `Basic ${btoa(`me:${TOKEN}`)}`].map(status),
      );
      assert.deepEqual(statuses, [401, 401, 200, 200]);
    }
  });

  test('it will not start without a token where others could read', async () => {
    const data = temporaryFolder();
    for (const options of [{ host: '0.0.0.0' }, { host: '' }, { trustProxy: true }, { token: 'short' }]) {
      await assert.rejects(startCollector({ port: 0, data, ...options }), /GLOWBUG_TOKEN/);
    }
  });
});

describe('the store', () => {
  test('old reports go with their failures, but not with events that a newer report shares', async (t) => {
    let now = Date.now() - 3 * DAY_MS;
    const { db, save } = openStore(t, () => now);
    const shared = aRequest();
    await save(aReport([shared, anError('old')], { id: 'OLD' }));
    now = Date.now();
    await save(aReport([shared], { id: 'NEW' }));
    await prune(db, { maxAge: DAY_MS, maxBytes: Infinity });
    Array.from(expireTotals(db, { maxAge: DAY_MS, maxBytes: Infinity }));
    assert.deepEqual([openReport(db, 'OLD'), openReport(db, 'NEW').report.events], [undefined, [shared]]);
    const count = (table) => db.get(`SELECT count(*) AS rows FROM ${table}`).rows;
    assert.deepEqual(
      ['parts', 'report_parts', 'failures', 'variant_days', 'failure_reports'].map(count),
      [1, 1, 0, 0, 0],
    );
  });

  test('a running collector keeps to its size, and keeps the newest', async (t) => {
    const { store, data, list } = await start(t, { maxBytes: 600_000 });
    const sent = [];
    for (let index = 0; index < 20; index++) sent.unshift(await store([aFiller(100_000)]));
    const db = openDatabase(data, 'read');
    t.after(db.close);
    await until(() => usedBytes(db) <= 600_000);
    assert.deepEqual(ids(await list('reports')), sent.slice(0, 3));
  });

  test('a full disk fails the report whole, and the store works again once there is room', async (t) => {
    const { db, save } = openStore(t);
    const report = aReport([anEvent(), aFiller(500_000)]);
    db.get('PRAGMA max_page_count = 100');
    await assert.rejects(save(report), /full/);
    assert.equal(openReport(db, report.id), undefined);
    db.get('PRAGMA max_page_count = 100000');
    assert.equal((await save(report)).fresh.length, 2);
  });

  test('after a clean stop, the main file alone holds every report', async (t) => {
    const [data, backup] = [temporaryFolder(), temporaryFolder()];
    const { url, close } = await startCollector({ port: 0, data });
    await upload(url, aReport([anEvent()], { id: 'KEPT' })).finally(close);
    copyFileSync(join(data, 'reports.sqlite'), join(backup, 'reports.sqlite'));
    const db = openDatabase(backup, 'read');
    t.after(db.close);
    assert.equal(openReport(db, 'KEPT').report.events.length, 1);
  });

  test('a newer schema and a damaged file are refused by name', () => {
    const newer = temporaryFolder();
    const db = openDatabase(newer, 'write');
    db.run('PRAGMA user_version = 99');
    db.close();
    assert.throws(() => openDatabase(newer, 'write'), /version 99.*upgrade Glowbug/);
    const damaged = temporaryFolder();
    writeFileSync(join(damaged, 'reports.sqlite'), 'not a database'.repeat(100));
    assert.throws(
      () => openDatabase(damaged, 'write'),
      /Cannot open .*reports\.sqlite: file is not a database/,
    );
  });
});

test('source maps are found by release and path, and never outside their folder', async (t) => {
  const outside = temporaryFolder();
  const sourceMaps = join(outside, 'maps');
  const writeMap = (path, source) =>
    writeFileSync(path, JSON.stringify({ version: 3, sources: [source], names: [], mappings: 'AAEA' }));
  mkdirSync(join(sourceMaps, '2.0'), { recursive: true });
  writeMap(join(sourceMaps, 'app.js.map'), 'app.ts');
  writeMap(join(sourceMaps, '2.0', 'app.js.map'), 'app-2.ts');
  writeMap(join(outside, 'private.js.map'), 'private.ts');
  writeFileSync(join(sourceMaps, 'broken.js.map'), '{');
  symlinkSync(outside, join(sourceMaps, 'link'), 'junction');
  const errors = [];
  const { store, open } = await start(t, { sourceMaps, onError: (error) => errors.push(error.message) });
  const resolve = async (file, release) => {
    const { events } = await open(await store([anError('x', [{ file, line: 1, column: 1 }])], { release }));
    return events[0].error.frames[0].file;
  };
  assert.equal(await resolve('https://cdn.example/static/app.js?v=1', '1.0'), 'app.ts');
  assert.equal(await resolve('https://cdn.example/app.js', '2.0'), 'app-2.ts');
  for (const file of [
    '../private.js',
    '/..%2fprivate.js',
    '/link/private.js',
    `file://${outside}/private.js`,
    'private.js',
    'a%00.js',
    'broken.js',
  ]) {
    assert.equal(await resolve(file, '..'), file);
  }
  assert.match(errors.join(), /^Cannot use the source map .*broken\.js\.map/);
});

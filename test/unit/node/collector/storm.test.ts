import assert from 'node:assert/strict';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { openDatabase } from '../../../../src/node/collector/store/database.js';
import { expireTotals } from '../../../../src/node/collector/store/expire-totals.js';
import { findFailure, listFailures } from '../../../../src/node/collector/store/failures.js';
import { addCount, dayOf } from '../../../../src/node/collector/store/variants.js';
import { createReportSaver } from '../../../../src/node/collector/store/report-saver.js';
import { saltedKey } from '../../../../src/node/collector/store/salted-key.js';
import { start, USER_AGENTS, wordFor } from '../../../support/collector.js';
import { shopReport } from '../../../support/shop-reports.js';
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

const MB = 1024 ** 2;
const TOKEN = 'a-token-for-tests';
const ids = (list) => list.map(({ id }) => id);

/** A collector with room for about thirty of the reports that `fail` sends. */
async function startSmall(t) {
  const collector = await start(t, { maxBytes: MB, rate: 1e6, trustProxy: true, token: TOKEN });
  let visitors = 0;
  function fail(message, fields = {}, address = `10.0.${++visitors >> 8}.${visitors & 255}`) {
    const events = [aFiller(20_000), ...(message ? [anError(message)] : [])];
    return collector.store(
      events,
      { user: { id: `user-${events[0].id}` }, ...fields },
      { 'x-forwarded-for': address },
    );
  }
  async function repeat(times, action) {
    const results = [];
    while (results.length < times) results.push(await action(results.length));
    return results;
  }
  const failure = async (text) =>
    (await collector.list('causes', { sort: 'count' })).find(({ title }) => title.includes(text));
  return { ...collector, fail, repeat, failure, kept: async () => ids(await collector.list('reports')) };
}

test('a storm keeps its numbers and a spread of its reports, and costs other failures nothing', async (t) => {
  const { fail, repeat, failure, kept, get } = await startSmall(t);
  const rare = await repeat(6, (index) => fail(`rare ${wordFor(index % 2)}`));
  const manual = await fail('storm', { reason: 'manual' });
  const [first] = await repeat(3, () => fail('flood', { release: '1' }));
  const firefox = await fail('flood', { release: '2', userAgent: USER_AGENTS.Firefox });
  const latest = (await repeat(96, () => fail('flood', { release: '2' }))).at(-1);

  const left = await kept();
  assert.ok(left.length < 40);
  assert.deepEqual(
    [...rare, manual, first, firefox, latest].filter((id) => !left.includes(id)),
    [],
  );
  const { count, people, trend, releases, browsers } = await get('api/cause', {
    id: (await failure('flood')).id,
  });
  assert.deepEqual([count, people, trend.at(-1) + trend.at(-2)], [100, 100, 100]);
  assert.deepEqual(releases, [
    { name: '2', count: 97 },
    { name: '1', count: 3 },
  ]);
  assert.deepEqual(browsers.at(-1), { name: 'Firefox', count: 1 });
});

test('a muted failure is thinned before a larger open one', async (t) => {
  const { fail, repeat, failure, list, change } = await startSmall(t);
  await repeat(10, () => fail('noise'));
  const { id } = await failure('noise');
  await change('PATCH', 'cause', { id, status: 'muted' });
  await repeat(40, () => fail('flood'));
  assert.deepEqual([(await list('reports', { cause: id })).length, (await failure('noise')).count], [2, 10]);
});

test('a repeat of an upload is not counted after its report was thinned out', async (t) => {
  const { fail, repeat, failure, kept, url } = await startSmall(t);
  await fail('flood');
  const report = aReport([anError('flood')]);
  await upload(url, report);
  await repeat(50, () => fail('flood'));
  assert.ok(!(await kept()).includes(report.id));
  await upload(url, report);
  assert.equal((await failure('flood')).count, 52);
});

for (const [where, address] of [
  ['another address', '192.0.2.9'],
  ['the same address', '192.0.2.1'],
]) {
  test(`many different failures from one sender at ${where} push out no earlier one`, async (t) => {
    const { fail, repeat, kept } = await startSmall(t);
    const before = await repeat(5, (index) => fail(`rare ${wordFor(index)}`, {}, '192.0.2.1'));
    await repeat(60, (index) => fail(`junk ${wordFor(index)}`, {}, address));
    const left = await kept();
    assert.deepEqual(
      before.filter((id) => !left.includes(id)),
      [],
    );
  });
}

test("one sender's endless different failures end up in one, and others can still start theirs", async (t) => {
  const { store, fail, failure, list } = await startSmall(t);
  const junk = Array.from({ length: 500 }, (_, index) => anError(`junk ${wordFor(index)}`));
  await store(junk, {}, { 'x-forwarded-for': '192.0.2.9' });
  assert.equal((await failure('Too many different failures')).count, 500 - 128);
  await fail('real');
  assert.equal((await list('causes'))[0].title, 'TypeError: real');
});

test('automatic reports never push out manual ones, which make room only for each other', async (t) => {
  const { fail, repeat, kept, failure } = await startSmall(t);
  const automatic = await fail('boom');
  await repeat(40, () => fail(undefined, { reason: 'manual' }));
  assert.ok((await kept()).includes(automatic));
  const manual = (await kept()).filter((id) => id !== automatic);
  await repeat(30, () => fail('flood'));
  const left = await kept();
  assert.deepEqual([manual.filter((id) => !left.includes(id)), (await failure('boom')).count], [[], 1]);
});

for (const when of ['before', 'after']) {
  test(`a tab's report is whole when its earlier one was thinned out ${when} it arrived`, async (t) => {
    const { store, fail, repeat, open, kept } = await startSmall(t);
    const tab = 'tab-1';
    const [request, line, rare] = [aRequest({}, { tab }), anEvent({ tab }), anError('rare', [], { tab })];
    await fail('flood');
    const first = await store([request, line, anError('flood', [], { tab, timestamp: line.timestamp })]);
    if (when === 'before') await repeat(50, () => fail('flood'));
    const second = await store([rare], { earlier: [request] });
    await repeat(50, () => fail('flood'));
    assert.ok(!(await kept()).includes(first));
    const { events } = await open(second);
    assert.deepEqual([events[0], ids(events).includes(line.id)], [request, when === 'after']);
  });
}

test("one user's events are not the context of the next user's report in that tab", async (t) => {
  const { store, open } = await start(t);
  await store([aRequest({}, { tab: 'a' })], { user: { id: 1 } });
  assert.equal(
    (await open(await store([anError('x', [], { tab: 'a' })], { user: { id: 2 } }))).events.length,
    1,
  );
});

test('reports take less than twice their gzipped size on disk', async (t) => {
  const { url, data, close } = await start(t);
  let sent = 0;
  for (let index = 0; index < 40; index++) {
    const body = gzipSync(JSON.stringify(shopReport(index, 'boom')));
    sent += body.length;
    await upload(url, body);
  }
  await close();
  assert.ok(statSync(join(data, 'reports.sqlite')).size < sent * 1.6);
});

test('beyond what it counts exactly, it estimates people from a sample', async (t) => {
  const db = openDatabase(temporaryFolder(), 'write');
  t.after(db.close);
  db.run("UPDATE settings SET value = 'seed' WHERE name = 'salt'");
  await createReportSaver(db)(aReport([anError('boom')]));
  const [{ id: failure }] = listFailures(db).items;
  const now = Date.now();
  for (const first of [0, 9000]) {
    db.transaction(() => {
      for (let index = first; index < first + 9000; index++)
        addCount(
          db,
          { failure, variant: 1, person: saltedKey(db, `${index}`), day: dayOf(now), count: 1 },
          now,
        );
    });
    Array.from(expireTotals(db, { maxAge: Infinity, maxBytes: MB }));
  }
  const { count, people } = findFailure(db, failure);
  assert.ok(db.get('SELECT count(*) AS rows FROM variant_people').rows < 8192);
  assert.deepEqual([count, Math.abs(people / 18_000 - 1) < 0.03], [18_001, true]);
});

test('it wants reports until it has enough, and then counts a summary in their place', async (t) => {
  const { url, store, list, change } = await start(t);
  async function isWanted(report) {
    return JSON.parse((await send(`${url}/reports?summary`, { body: JSON.stringify(report) })).text).wanted;
  }
  const summary = (fields, ...more) =>
    aReport([anError('boom'), ...more], { release: '1', user: { id: 'last' }, ...fields });
  for (let id = 0; id < 20; id++) {
    assert.equal(await isWanted(summary()), true);
    await store([anError('boom')], { release: '1', user: { id } });
  }
  const unwanted = summary();
  assert.deepEqual([await isWanted(unwanted), await isWanted(unwanted)], [false, false]);
  for (const wanted of [
    summary({ release: '2' }),
    summary({ userAgent: USER_AGENTS.Safari }),
    summary({ reason: 'manual' }),
    summary({}, anError('another')),
  ])
    assert.equal(await isWanted(wanted), true);
  const [{ id, count, people }, ...others] = await list('causes');
  assert.deepEqual([count, people, others, (await list('reports')).length], [21, 21, [], 20]);
  await change('PATCH', 'cause', { id, status: 'resolved' });
  assert.equal(await isWanted(summary()), true);
});

test('events that a report names are stored once and stay with it, and it is told to send any that are gone', async (t) => {
  const { url, store, open, fail, repeat, kept, data } = await startSmall(t);
  const tab = 'tab-1';
  const [repeated, request] = [aRequest({}, { tab }), aFiller(20_000, { tab })];
  await fail('flood');
  const first = await store([request, anError('flood', [], { tab })], { earlier: [repeated] });
  await store([...Array.from({ length: 400 }, () => anEvent({ tab })), anError('flood', [], { tab })]);
  const naming = (...earlierRefs) => aReport([anError('rare', [], { tab })], { earlierRefs });
  assert.equal((await upload(url, naming(request.id, 'absent-1'))).status, 409);
  const report = naming(repeated.id, request.id);
  assert.equal((await upload(url, report)).status, 200);
  const db = openDatabase(data, 'read');
  t.after(db.close);
  assert.ok(db.get('SELECT bytes FROM reports WHERE id = ?', report.id).bytes < 2000);
  await repeat(50, () => fail('flood'));
  assert.ok(!(await kept()).includes(first));
  assert.deepEqual((await open(report.id)).events.slice(0, 2), [repeated, request]);
});

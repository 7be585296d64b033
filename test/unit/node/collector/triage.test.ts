import assert from 'node:assert/strict';
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { backUpDatabase } from '../../../../src/node/collector/store/database.js';
import { start, USER_AGENTS } from '../../../support/collector.js';
import { until } from '../../../support/until.js';
import { anError, anEvent, send, temporaryFolder } from '../../../support/uploads.js';

const TOKEN = 'a-token-for-tests';

test('a resolved failure that comes back is a regression, and a muted one stays muted', async (t) => {
  const { store, list, change } = await start(t);
  await store([anError('boom')]);
  const [{ id }] = await list('causes');
  for (const [status, after] of [
    ['resolved', 'regressed'],
    ['muted', 'muted'],
    ['open', 'open'],
  ]) {
    await change('PATCH', 'cause', { id, status });
    assert.equal((await list('causes', { status })).length, 1);
    await store([anError('boom')]);
    assert.equal((await list('causes'))[0].status, after);
    assert.equal((await list('causes', { status: 'open' })).length, after === 'muted' ? 0 : 1);
  }
  assert.equal((await change('PATCH', 'cause', { id, status: 'gone' })).status, 400);
  assert.equal((await change('PATCH', 'cause', { id: 'absent', status: 'open' })).status, 404);
});

test('failures sort by last seen, count and people, and filter by release and browser', async (t) => {
  const { store, list, get, url } = await start(t);
  await store([anError('often', [], { count: 9 })], {
    release: '1',
    user: { id: 1 },
    userAgent: USER_AGENTS.Safari,
  });
  for (const id of [1, 2, 2])
    await store([anError('wide')], { release: '2', user: { id }, userAgent: USER_AGENTS.Chrome });
  await store([anError('late')], { release: '2', userAgent: USER_AGENTS.Safari });
  for (const [query, expected] of [
    [{}, 'late wide often'],
    [{ sort: 'count' }, 'often wide late'],
    [{ sort: 'people' }, 'wide often late'],
    [{ release: '2' }, 'late wide'],
    [{ release: '2', browser: 'Safari' }, 'late'],
  ]) {
    const titles = (await list('causes', query)).map(({ title }) => title.replace('TypeError: ', ''));
    assert.equal(titles.join(' '), expected);
  }
  assert.deepEqual(await get('api/filters'), {
    site: [],
    release: ['2', '1'],
    browser: ['Chrome', 'Safari'],
  });
  assert.equal((await send(`${url}/api/causes?sort=constructor`)).status, 400);
});

test("a change needs the token, and is refused from another site's page even with it", async (t) => {
  const { store, change, url } = await start(t, { token: TOKEN });
  const id = await store([anError('boom')]);
  const authorization = `Bearer ${TOKEN}`;
  for (const [headers, status] of [
    [{}, 401],
    [{ authorization, origin: 'https://other.example' }, 403],
    [{ authorization, origin: 'null' }, 403],
    [{ authorization, 'sec-fetch-site': 'same-site', 'sec-fetch-dest': 'document' }, 403],
    [{ authorization, origin: url }, 200],
  ])
    assert.equal((await change('DELETE', 'report', { id }, headers)).status, status);
});

test("deleting a user's reports leaves no trace of them in the files, and leaves the others", async (t) => {
  const { store, list, change, data } = await start(t);
  await store([anError('No order 1')], { user: { id: 'bob' } });
  const user = { id: 'ann-the-hiker', email: 'ann@example.com' };
  await store([anError('No order 90210555')], { user });
  await store([anError('a private matter')], { user });
  assert.equal((await change('DELETE', 'reports', {})).status, 400);
  assert.equal((await change('DELETE', 'reports', { user: user.email })).text, '{"deleted":2}');
  assert.deepEqual(
    (await list('causes')).map(({ title, count, people }) => [title, count, people]),
    [['TypeError: No order 1', 1, 1]],
  );
  for (const name of readdirSync(data))
    assert.equal(
      /ann-the-hiker|ann@|90210555|private matter/.exec(readFileSync(join(data, name), 'latin1'))?.[0],
      undefined,
    );
});

test('/health needs no token, and is 503 once reports cannot be kept', async (t) => {
  const { url, data } = await start(t, { token: TOKEN });
  assert.equal((await send(`${url}/health`)).status, 200);
  rmSync(join(data, 'reports.sqlite'));
  await until(async () => (await send(`${url}/health`)).status === 503);
});

test('a backup of a running collector is a folder that another can start from', async (t) => {
  const { store, data } = await start(t);
  const event = anEvent();
  const id = await store([event]);
  const copy = join(temporaryFolder(), 'copy');
  backUpDatabase(data, copy);
  assert.throws(() => backUpDatabase(data, copy), /already there/);
  assert.deepEqual((await (await start(t, { data: copy })).open(id)).events, [event]);
});

test('a filter changes the numbers and the order', async (t) => {
  const { store, list, get } = await start(t);
  const fail = async (message, release, people) => {
    for (let index = 0; index < people; index++)
      await store([anError(message)], { release, user: { id: `${release} ${index}` } });
  };
  await fail('B', '2.10', 3);
  await fail('A', '2.10', 1);
  await fail('A', '2.9', 5);
  const rows = async (query) =>
    (await list('causes', { sort: 'people', ...query })).map(({ title, people, count, release, trend }) =>
      [title.at(-1), people, count, release, trend.at(-1) + trend.at(-2)].join(' '),
    );
  assert.deepEqual(await rows({}), ['A 6 6 2.9 6', 'B 3 3 2.10 3']);
  assert.deepEqual(await rows({ release: '2.10' }), ['B 3 3 2.10 3', 'A 1 1 2.10 1']);
  assert.deepEqual((await get('api/filters')).release, ['2.10', '2.9']);
});

const HOUR = 3_600_000;
for (const [what, { resolvedIn, deployed, release, happened = HOUR, loaded }, expected] of [
  ['it happened before', { happened: -HOUR }, 'resolved'],
  ['it happened later', {}, 'regressed'],
  [
    'it happened before in the same release',
    { resolvedIn: '2.9', release: '2.9', happened: -HOUR },
    'resolved',
  ],
  ['its page was loaded before', { resolvedIn: '2.9', release: '2.9', loaded: -HOUR }, 'resolved'],
  ['the current release still has it', { resolvedIn: '2.9', release: '2.9', loaded: HOUR }, 'regressed'],
  ['its release has been replaced', { resolvedIn: '2.9', deployed: '2.10', release: '2.9' }, 'resolved'],
  ['its release is older', { resolvedIn: '2.10', release: '2.9' }, 'resolved'],
  ['its release is newer', { resolvedIn: '2.10-rc.1', release: '2.10', happened: -HOUR }, 'regressed'],
  ['its commit is newer', { resolvedIn: 'f00ba47', release: '1f82cbf', happened: -HOUR }, 'regressed'],
]) {
  test(`a resolved failure is ${expected} if ${what}`, async (t) => {
    const { store, list, change } = await start(t);
    await store([anError('boom')], { release: resolvedIn });
    await change('PATCH', 'cause', { id: (await list('causes'))[0].id, status: 'resolved' });
    if (deployed) await store([], { release: deployed });
    const load = loaded
      ? [anEvent({ source: 'navigation', extra: { type: 'load' }, timestamp: Date.now() + loaded })]
      : [];
    await store([...load, anError('boom', [], { timestamp: Date.now() + happened })], { release });
    assert.deepEqual(
      (await list('causes')).map(({ status, count }) => [status, count]),
      [[expected, 2]],
    );
  });
}

test('search takes an id as people quote it, and lists an exact user, then messages, then bodies', async (t) => {
  const { store, list } = await start(t);
  const find = async (q) => (await list('reports', { q })).map(({ id }) => id);
  await store([], { id: 'XFCS-BY8C-ZXT0', user: { id: 1, email: 'bob@example.com' } });
  await store([], { id: 'JIM', user: { email: 'jimbob@example.com' } });
  await store([anEvent({ message: '在庫がありません', extra: { to: 'bob@example.com' } })], { id: 'BODY' });
  for (const q of ['XFCSBY8CZXT0', '#XFCS-BY8C-ZXT0', 'xfcs by8c zxto'])
    assert.deepEqual(await find(q), ['XFCS-BY8C-ZXT0']);
  assert.deepEqual(await find('Bob@example.com'), ['XFCS-BY8C-ZXT0', 'JIM', 'BODY']);
  for (const q of ['在庫', 'ありません']) assert.deepEqual(await find(q), ['BODY']);
});

test('a report names its failures, and says why no test can be made of it', async (t) => {
  const { store, open, list, url } = await start(t);
  const click = () =>
    anEvent({ source: 'click', extra: { action: 'click', selector: '#a', target: { selector: '#a' } } });
  const id = await store([...Array.from({ length: 1100 }, click), anError('boom')]);
  assert.equal((await open(id)).failures[0].id, (await list('causes'))[0].id);
  const { status, text } = await send(`${url}/download/test?id=${id}`);
  assert.deepEqual([status, /steps/.test(text)], [422, true]);
});

import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { openDatabase } from '../../../../src/node/collector/store/database.js';
import { deleteReport } from '../../../../src/node/collector/store/delete-report.js';
import { exportJsonLines } from '../../../../src/node/collector/store/export-events.js';
import { start } from '../../../support/collector.js';
import { until } from '../../../support/until.js';
import { anError, anEvent, aRequest } from '../../../support/uploads.js';

const text = (value) => ({ kind: 'text', text: value, size: value.length });
const inFiles = (data) =>
  readdirSync(data)
    .map((name) => readFileSync(join(data, name), 'latin1'))
    .join();

function withDatabase(data, access, action) {
  const db = openDatabase(data, access);
  try {
    return action(db);
  } finally {
    db.close();
  }
}

for (const [what, visits, expected] of [
  ['one tab before and after signing in', [['a'], ['a', { id: 1 }]], 1],
  ['a known user who signs in on a new tab', [['a', { id: 1 }], ['b'], ['b', { id: 1 }], ['b']], 1],
  ['two users of one tab', [['a'], ['a', { id: 1 }], ['a'], ['a', { id: 2 }]], 2],
  [
    'an email that later comes with an id',
    [
      ['a', { email: 'A@x.example' }],
      ['b', { id: 1 }],
      ['c', { id: 1, email: 'a@x.example' }],
    ],
    1,
  ],
  [
    'two accounts with one email',
    [
      ['a', { id: 1, email: 'a@x.example' }],
      ['b', { id: 2, email: 'a@x.example' }],
    ],
    2,
  ],
  [
    'two users whose emails are masked',
    [
      ['a', { username: 'a', email: '[masked]' }],
      ['b', { username: 'b', email: '[masked]' }],
    ],
    2,
  ],
]) {
  test(`people: ${what}`, async (t) => {
    const { store, list } = await start(t);
    for (const [tab, user] of visits) await store([anError('boom', [], { tab })], { user, release: '1' });
    for (const query of [{}, { release: '1' }])
      assert.equal((await list('causes', query))[0].people, expected);
  });
}

for (const name of ['7', 'ann@example.com', 'ANN@Example.com', 'ann_h']) {
  test(`deleting the user ${name} deletes all that is theirs, and nothing of others`, async (t) => {
    const { store, list, change, data } = await start(t);
    const fail = (tab, user, ...events) =>
      store(
        [...events, anError('boom')].map((event) => ({ ...event, tab })),
        { user },
      );
    const others = [
      await fail('j', undefined, aRequest({ requestBody: text('{"email":"joann@example.com"}') })),
      await fail('k', { id: 8 }, aRequest({ responseBody: text('["ann@example.com"]') })),
    ];
    await fail('a', { email: 'Ann@Example.com' });
    await fail('b');
    await fail('b', { id: 7, email: 'ann@example.com', username: 'ann_h', name: 'Ann Hiker' });
    await fail('b', undefined, aRequest({ responseBody: text('Ann Hiker') }));
    await fail('c', undefined, aRequest({ requestBody: text('next=%2F&email=ann%40example.com') }));
    await fail('d', undefined, aRequest({ requestBody: text('{"username": "Ann_H"}') }));
    others.push(await fail('b', { id: 9 }));

    assert.equal((await change('DELETE', 'reports', { user: name })).text, '{"deleted":6}');
    assert.deepEqual(
      (await list('reports')).map(({ id }) => id),
      others.reverse(),
    );
    const [{ count, people }] = await list('causes');
    assert.deepEqual([count, people], [3, 3]);
    assert.doesNotMatch(inFiles(data), /Hiker|ann_h|ann@/i);
    assert.doesNotMatch(
      withDatabase(data, 'read', (db) => [...exportJsonLines(db)].join()),
      /Hiker|ann_h|ann%40/i,
    );
  });
}

test('deleting a user deletes their sign-in from the report of the user who had just signed out', async (t) => {
  const { store, list, change } = await start(t);
  const signIn = (email) => aRequest({ requestBody: text(JSON.stringify({ email })) });
  const fail = (tab, user, signedIn, ...signedOut) =>
    store(
      [{ ...signedIn, userHash: 'x' }, ...signedOut, anError('boom')].map((event) => ({ ...event, tab })),
      { user },
    );
  const left = async () => (await list('reports')).map(({ id }) => id).sort();
  const ann = { id: 1, email: 'ann@example.com' };
  const kept = [
    await fail('shared', ann, aRequest()),
    await fail('shared', ann, aRequest(), signIn('Ann@example.com')),
    await fail('other', ann, signIn('cy@example.com')),
  ];
  await fail('shared', ann, aRequest(), signIn('bob@example.com'));
  await fail('shared', { id: 2 }, aRequest());
  const withCy = await fail('other', ann, aRequest(), signIn('cy@example.com'));

  await change('DELETE', 'reports', { user: '2' });
  assert.deepEqual(await left(), [...kept, withCy].sort());
  await change('DELETE', 'reports', { user: 'CY@example.com' });
  assert.deepEqual(await left(), kept.sort());
});

test('deleting a user deletes a failure from the start of their page load, before they were named', async (t) => {
  const { store, list, change } = await start(t);
  const inLoad = (load, event) => ({ ...event, tab: 'shared', id: event.id.replace('load', load) });
  const failOnLoading = (load) =>
    store(
      [
        inLoad('first', aRequest({}, { userHash: 'ann' })),
        inLoad(load, anEvent({ source: 'navigation', extra: { type: 'load' } })),
        inLoad(load, anError('boom')),
      ],
      { user: { id: 1 } },
    );
  const signedOut = await failOnLoading('second');
  await failOnLoading('third');
  await store([inLoad('third', anError('boom', [], { userHash: 'bob' }))], { user: { id: 2 } });
  await change('DELETE', 'reports', { user: '2' });
  assert.deepEqual(
    (await list('reports')).map(({ id }) => id),
    [signedOut],
  );
});

test('a user whose reports were thinned out is taken off the counts, and out of the title', async (t) => {
  const { store, list, change, data } = await start(t);
  await store([anError('No order for bob@example.com')], { user: { id: 8 } });
  await store([anError('No order for ann@example.com', [], { count: 4 })], {
    user: { id: 7, email: 'ann@example.com' },
  });
  await store([anError('Wrong password for Ann@example.com')]);
  withDatabase(data, 'write', (db) => [2, 3].forEach((seq) => deleteReport(db, seq)));
  assert.equal(
    (await change('DELETE', 'reports', { user: 'ann@example.com' })).text,
    '{"deleted":0,"uncounted":4}',
  );
  const { title, count, people } = (await list('causes')).find((one) => one.people);
  assert.deepEqual([title, count, people], ['TypeError: No order for bob@example.com', 1, 1]);
  assert.doesNotMatch(inFiles(data), /ann@/i);
});

test('what is deleted while a backup reads is overwritten once it has finished', async (t) => {
  const { store, change, data } = await start(t);
  const id = await store([anError('boom')], { note: 'a private matter' });
  const backup = openDatabase(data, 'read');
  t.after(backup.close);
  backup.exec('BEGIN; SELECT count(*) FROM reports');
  assert.equal((await change('DELETE', 'report', { id })).text, '{"deleted":1,"overwritten":false}');
  backup.exec('COMMIT');
  await until(() => !inFiles(data).includes('private matter'));
});

test("a muted failure stays muted when its last report is deleted, and forgets that report's text", async (t) => {
  const { store, list, change } = await start(t);
  const id = await store([anError('No order 90210555')]);
  const [failure] = await list('causes');
  await change('PATCH', 'cause', { id: failure.id, status: 'muted' });
  await change('DELETE', 'report', { id });
  assert.equal((await list('causes'))[0].title, 'TypeError (its details were deleted)');
  await store([anError('No order 1')]);
  assert.deepEqual(
    (await list('causes')).map(({ id, status, count }) => [id, status, count]),
    [[failure.id, 'muted', 1]],
  );
});

test("only the same sender's parts join a report", async (t) => {
  const { store, open, list } = await start(t, { trustProxy: true, token: 'a-token-for-tests' });
  const fields = { id: 'SAME', timestamp: 5, user: { id: 1 } };
  const part = (tab, address, more) =>
    store([anError('boom', [], { tab })], { ...fields, ...more }, { 'x-forwarded-for': address });
  await part('a', '192.0.2.1');
  await part('a', '192.0.2.2');
  await part('b', '192.0.2.1');
  await part(undefined, '192.0.2.1');
  await part('a', '192.0.2.1', { user: { id: 2 } });
  assert.deepEqual([(await open('SAME')).events.length, (await list('reports')).length], [2, 4]);
});

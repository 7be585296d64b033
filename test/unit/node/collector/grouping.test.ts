import assert from 'node:assert/strict';
import { test } from 'node:test';
import { start, USER_AGENTS, wordFor } from '../../../support/collector.js';
import { anError, anEvent, aRequest } from '../../../support/uploads.js';

const at = (file, column, name = 't') => [
  { function: name, file: `https://shop.example/${file}`, line: 1, column },
];
const counts = async (list) => (await list('causes')).map(({ count }) => count).sort((a, b) => a - b);

test('two bugs with one message in a minified bundle are two, and stay two in the next release', async (t) => {
  const { store, list } = await start(t);
  const message = "Cannot read properties of undefined (reading 'id')";
  const fail = (file, column, count) => store([anError(message, at(file, column), { count })]);
  await fail('app-B4x9kQ2z.js', 900, 1);
  await fail('app-B4x9kQ2z.js', 48_000, 10);
  await fail('app-Zk81mmQa.js', 48_300, 10);
  await fail('app-Zk81mmQa.js', 950, 1);
  assert.deepEqual(await counts(list), [2, 20]);
});

test('two close bugs that a release moves are followed by the names that the minifier kept', async (t) => {
  const { store, list } = await start(t);
  for (const [file, shift] of [
    ['app-B4x9kQ2z.js', 0],
    ['app-Zk81mmQa.js', 40],
  ]) {
    const fail = (member, column, count) =>
      store([
        anError(`can't access property "length", t.${member} is undefined`, at(file, column + shift), {
          count,
        }),
      ]);
    await fail('items', 900, 1);
    await fail('coupons', 940, 10);
  }
  assert.deepEqual(await counts(list), [2, 20]);
});

test("React's numbered errors are told apart by their numbers, and not by their arguments", async (t) => {
  const { store, list } = await start(t);
  for (const [code, argument] of [
    [418, 'text'],
    [418, 'HTML'],
    [310, ''],
  ]) {
    const message = `Minified React error #${code}; visit https://react.dev/errors/${code}?args[]=${argument} for the full message`;
    await store([anError(message, at('vendor.js', 700))]);
  }
  assert.deepEqual(await counts(list), [1, 2]);
});

test('one bug is one over forty builds, whatever its variable and its file are called', async (t) => {
  for (const nameOf of [
    (build) => `index-${wordFor(build).padStart(8, 'k')}.js`,
    (build) => `index-B_${wordFor(build).padStart(5, 'x')}-.js`,
    (build) => `main.${(0xabcdef00 + build).toString(16)}.chunk.js`,
    (build) => `page-${(0xabcdef00 + build).toString(16).repeat(2)}.js`,
    (build) => `${(0xabcdef00 + build).toString(16).repeat(2)}.js`,
  ]) {
    const { store, list } = await start(t);
    const fail = (build) =>
      store(
        [anError(`${wordFor(build)} is not a function`, at(nameOf(build), 900 + build, wordFor(build)))],
        { release: `${build}` },
      );
    await Promise.all(Array.from({ length: 40 }, (_, build) => fail(build)));
    assert.deepEqual(await counts(list), [40], nameOf(1));
  }
});

test("one fault is one in each engine's words, and another property is another fault", async (t) => {
  const { store, list } = await start(t);
  for (const [browser, message, column] of [
    ['Chrome', "Cannot read properties of undefined (reading 'length')", 910],
    ['Firefox', 'can\'t access property "length", t.items is undefined', 902],
    ['Safari', "undefined is not an object (evaluating 't.items.length')", 909],
    ['Chrome', "Cannot read properties of undefined (reading 'price')", 930],
  ])
    await store([anError(message, at('app.js', column))], { userAgent: USER_AGENTS[browser] });
  assert.deepEqual(await counts(list), [1, 3]);
});

test("a page's own key joins what differs, and parts what is alike", async (t) => {
  const { store, list } = await start(t);
  const thrown = anError('Declined', at('pay.js', 5));
  await store([
    anEvent({ priority: 3, message: 'No card', extra: { fingerprint: 'payment' } }),
    { ...thrown, error: { ...thrown.error, value: { fingerprint: ['payment'] } } },
    anEvent({ priority: 3, message: 'No card', extra: { fingerprint: 'wallet' } }),
  ]);
  assert.deepEqual(await counts(list), [1, 2]);
});

test('a 500 that came only as a pending snapshot is listed, and counts once when the request follows', async (t) => {
  const { store, list, get } = await start(t);
  const request = aRequest({ status: 500 });
  await store([{ ...request, id: `${request.id}.pending` }]);
  const [{ id, title }] = await list('causes');
  assert.equal(title, 'GET /api/cart → 500');
  assert.equal((await get('api/occurrence', { cause: id })).event.http.status, 500);
  await store([request]);
  assert.deepEqual(await counts(list), [1]);
});

test("sites are kept apart, and one cannot add to another's report", async (t) => {
  const { store, list, open } = await start(t);
  const fields = { id: 'SAME', url: 'https://shop.example/' };
  for (const origin of ['https://shop.example', 'https://blog.example'])
    await store([anError('boom')], fields, { origin });
  assert.deepEqual(
    (await list('causes')).map(({ site }) => site),
    ['https://blog.example', 'https://shop.example'],
  );
  assert.equal((await open('SAME')).events.length, 1);
  assert.equal((await list('reports', { site: 'https://blog.example' })).length, 1);
});

test('scripts named by a hash alone, and a style sheet that each deploy renames, are one failure each', async (t) => {
  const { store, list } = await start(t);
  for (const hash of ['BxKqPmZa', 'D-lA_qKu', 'Cx9dkq2w']) {
    const frames = at(`_nuxt/${hash}.js`, 900);
    await store(
      [anError('boom', frames), anError(`Unable to preload CSS for /_nuxt/default.${hash}.css`, frames)],
      { release: hash },
    );
  }
  assert.deepEqual(await counts(list), [3, 3]);
});

test('a class whose name the minifier changes throws one failure', async (t) => {
  const { store, list } = await start(t);
  for (const name of ['t', 'o']) {
    const event = anError('Sold out', at('app.js', 900));
    await store([{ ...event, error: { ...event.error, name } }], { release: name });
  }
  assert.deepEqual(await counts(list), [2]);
});

test('paths that differ in a slug or an email become one route, and different endpoints do not', async (t) => {
  const { store, list, get } = await start(t);
  const fail = (path) =>
    store([aRequest({ status: 500, url: `https://shop.example/api/${path}` })], { user: path });
  await fail('products/red-shoes');
  await fail('products/blue-hat');
  const early = await list('causes');
  for (let index = 0; index < 23; index++) {
    await fail(`products/${wordFor(index)}-sock`);
    await fail(wordFor(index));
  }
  await fail('products/red-shoes');
  for (const email of ['a@example.com', 'b%40example.com']) await fail(`users/${email}`);
  const [products, users, ...endpoints] = await list('causes', { sort: 'count' });
  assert.deepEqual(
    [products.title, products.count, products.people],
    ['GET /api/products/:id → 500', 26, 25],
  );
  assert.deepEqual([users.title, users.count, endpoints.length], ['GET /api/users/:id → 500', 2, 23]);
  for (const { id } of early) assert.equal((await get('api/cause', { id })).id, products.id);
});

test('an error that React logs, rethrows or hands to a boundary is one failure, and one crash counts once', async (t) => {
  const { store, list } = await start(t);
  const crash = (fields) => anError('boom', at('app.js', 900), fields);
  const component = 'The above error occurred in the <Cart> component';
  await store([crash({ source: 'console' }), crash()]);
  await store([crash(), anEvent({ priority: 3, source: 'console', message: component })]);
  await store([crash({ source: 'console' })]);
  await store([crash({ source: 'console', message: `TypeError: boom\n\n${component}` })]);
  assert.deepEqual(await counts(list), [4]);
});

test('an error that the application logs again in its own words counts once for each crash', async (t) => {
  const { store, list } = await start(t);
  const crash = (fields) => anError('boom', at('app.js', 900), fields);
  const caught = () => [
    crash({ source: 'console' }),
    crash({ source: 'console', message: 'Boundary caught: TypeError: boom {"componentStack":""}' }),
  ];
  const printed = (message) => anEvent({ priority: 3, source: 'console', message });
  await store([...caught(), ...caught()]);
  await store([crash(), printed('Uncaught TypeError: boom')]);
  assert.deepEqual(await counts(list), [3]);
  await store([crash(), printed('Could not save')]);
  assert.deepEqual((await counts(list)).sort(), [1, 4]);
});

test("a name that V8 made up for an export of Turbopack's does not part a failure", async (t) => {
  const { store, list } = await start(t);
  await store([anError('boom', at('_next/static/chunks/362fqjhbu6lzm.js', 306, 'Module.countItems'))]);
  await store([
    anError('boom', at('_next/static/chunks/1fd_eek-5s.bo.js', 306, 'a.s.window.notified [as countItems]')),
  ]);
  assert.deepEqual(await counts(list), [2]);
});

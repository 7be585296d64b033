// Real minified code, run in V8 for its stacks, and grouped with its real maps.
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { runInNewContext } from 'node:vm';
import { transformSync } from 'esbuild';
import { parseStack } from '../../../../src/core/log/stack.js';
import { uploadMaps } from '../../../../src/node/commands/maps.js';
import { start, writeFiles } from '../../../support/collector.js';
import { anEvent, send, temporaryFolder } from '../../../support/uploads.js';

const TOKEN = 'a-token-for-tests';

/** `source` sets `bugs` to a list of functions that throw. */
function build(source, options) {
  const { code, map } = transformSync(source, {
    minify: true,
    format: 'iife',
    sourcemap: true,
    sourcefile: '../../../src/cart.js',
    ...options,
  });
  const page = {};
  runInNewContext(code, page, 'https://shop.example/static/assets/app.js');
  function fail(index, count) {
    try {
      page.bugs[index]();
    } catch ({ name, message, stack }) {
      const error = {
        name,
        message,
        stack,
        frames: parseStack(stack).filter(({ file }) => file.includes('shop.example')),
      };
      return anEvent({ source: 'error', priority: 3, message: `${name}: ${message}`, error, count });
    }
  }
  return { code, map, fail, bugs: page.bugs.length };
}

const counts = async (list) => (await list('causes')).map(({ count }) => count).sort((a, b) => a - b);
const MOVED = 'globalThis.first = (a, b) => a + b;\n\n\n\n';
const TOTAL = `function total(order) {
  return order.customer.name + order.price.amount;
}
bugs = [() => total({}), () => total({ customer: {} })];`;
const HANDLERS = `bugs = [];
bugs.push(() => {
  globalThis.cart.items.pop();
});
bugs.push(() => {
  globalThis.cart.items.pop();
});`;
const CLASS = `class SoldOut extends Error {
  constructor(message) {
    super(message);
    this.name = this.constructor.name;
  }
}
bugs = [() => { throw new SoldOut('Sold out'); }];`;

for (const [what, sources, options] of [
  ['two members in one statement', [TOTAL, MOVED + TOTAL]],
  ['one line in two anonymous handlers', [HANDLERS, MOVED + HANDLERS]],
  [
    'a class that is minified to another name',
    [CLASS, `let x = Date.now(); globalThis.f = () => x++ + x * x / x;\n${CLASS}`],
  ],
  ['maps without their sources', [TOTAL, MOVED + TOTAL], { sourcesContent: false }],
  [
    'a key that varies',
    ['a', 'b'].map((key) => `const read = (table, key) => table[key];\nbugs = [() => read(null, '${key}')];`),
  ],
  [
    'a statement that a formatter rewrote',
    [
      `function pay(cart) {\n  return (cart['lines']).map(line => line).join('-')\n}\nbugs = [() => pay({})]`,
      `function pay(cart) {\n  return cart["lines"]\n    .map((line) => line)\n    .join("-");\n}\nbugs = [() => pay({})];`,
    ],
  ],
]) {
  test(`with ${what}, each bug is one failure over two releases`, async (t) => {
    const builds = sources.map((source) => build(source, options));
    const { store, list } = await start(t, { sourceMapFor: (_, release) => builds[release].map });
    const bugs = [...Array(builds[0].bugs).keys()];
    for (const index of bugs) await store([builds[0].fail(index, 10 ** index)], { release: '0' });
    for (const index of bugs.toReversed())
      await store([builds[1].fail(index, 10 ** index)], { release: '1' });
    assert.deepEqual(
      await counts(list),
      bugs.map((index) => 2 * 10 ** index),
    );
    assert.equal((await list('causes'))[0].frame.file, 'src/cart.js');
  });
}

async function startWithCommand(t, options) {
  const collector = await start(t, { token: TOKEN, ...options });
  t.mock.method(console, 'log', () => {});
  const uploadFiles = (release, files, token = TOKEN) =>
    uploadMaps([writeFiles(files), '--release', release, '--to', collector.url, '--token', token]);
  async function sourceOf(event, release) {
    const { excerpt, mapNotes } = await collector.open(await collector.store([event], { release }));
    return excerpt?.file ?? mapNotes?.join();
  }
  return { ...collector, uploadFiles, sourceOf };
}

test('maps that come late part two bugs that had been swapped, with their numbers, and keep ids and statuses', async (t) => {
  const { store, list, change, uploadFiles, get } = await startWithCommand(t);
  const [items, coupons] = ['items', 'coupons'].map((name) => `(cart) => cart.${name}.length`);
  const builds = [`[${items}, ${coupons}]`, `[${coupons}, ${items}].reverse()`].map((all) =>
    build(`bugs = ${all}.map((count) => () => count({}));`),
  );
  for (const [release, { fail }] of builds.entries())
    for (const index of [0, 1])
      await store([fail(index, 10 ** index)], { release: `${release}`, user: { id: index } });
  assert.deepEqual(await counts(list), [11, 11]);
  const before = (await list('causes')).map(({ id }) => id);
  await change('PATCH', 'cause', { id: before[0], status: 'muted' });

  for (const [release, { map }] of builds.entries())
    await uploadFiles(`${release}`, { 'assets/app.js.map': map });
  const after = await list('causes', { sort: 'count' });
  assert.deepEqual(
    after.map(({ count, people }) => [count, people]),
    [
      [20, 1],
      [2, 1],
    ],
  );
  assert.deepEqual(after.map(({ id }) => id).sort(), before.toSorted());
  assert.equal((await get('api/cause', { id: before[0] })).status, 'muted');
  assert.equal((await list('reports', { cause: after[0].id })).length, 2);
});

test('a failure that came before its map was put in the folder goes on under its id', async (t) => {
  const sourceMaps = temporaryFolder();
  const { store, list } = await start(t, { sourceMaps });
  const { fail, map } = build(TOTAL);
  await store([fail(0)], { release: '1' });
  const [{ id }] = await list('causes');
  mkdirSync(join(sourceMaps, '1'));
  writeFileSync(join(sourceMaps, '1/app.js.map'), map);
  await store([fail(0)], { release: '1' });
  assert.deepEqual(
    (await list('causes')).map((failure) => [failure.id, failure.count]),
    [[id, 2]],
  );
});

const { code, map, fail } = build(TOTAL);
for (const [what, files] of Object.entries({
  'a hidden map': { 'assets/app.js': code, 'assets/app.js.map': map },
  'a map with a byte-order mark': { 'assets/app.js.map': `\ufeff${map}` },
  'a map of another name': { 'app.js': `${code}//# sourceMappingURL=9f1c.js.map`, '9f1c.js.map': map },
  'an inline map': {
    'app.js': `${code}//# sourceMappingURL=data:application/json;base64,${btoa(map + ' '.repeat(2000))}\n`,
  },
})) {
  test(`${what} serves its own release and no other, uploaded or in the folder`, async (t) => {
    for (const release of ['release/3.2', '@acme/shop@1.0']) {
      const inFolder = Object.entries(files).map(([name, text]) => [`${release}/${name}`, text]);
      const uploaded = await startWithCommand(t);
      await uploaded.uploadFiles(release, files);
      for (const { sourceOf } of [
        uploaded,
        await startWithCommand(t, { sourceMaps: writeFiles(Object.fromEntries(inFolder)) }),
      ]) {
        assert.equal(await sourceOf(fail(0), release), 'src/cart.js');
        assert.notEqual(await sourceOf(fail(0), '2.0'), 'src/cart.js');
      }
    }
  });
}

test("a numbered or hashed chunk is never read with the map in another release's folder", async (t) => {
  for (const name of ['179.js', 'app-B4x9kQ2z.js']) {
    const labelled = JSON.stringify({ file: name, ...JSON.parse(map) });
    const { sourceOf } = await startWithCommand(t, {
      sourceMaps: writeFiles({ [`1.0/${name}.map`]: labelled }),
    });
    const event = () => JSON.parse(JSON.stringify(fail(0)).replaceAll('app.js', name));
    assert.equal(await sourceOf(event(), '1.0'), 'src/cart.js');
    assert.match(await sourceOf(event(), '2.0'), /^No source map/);
  }
});

test('an upload of maps says what is wrong, and makes room from the oldest release', async (t) => {
  const { uploadFiles, sourceOf, url } = await startWithCommand(t, { maxBytes: 1024 ** 2 });
  const large = (bytes) => ({
    'app.js.map': JSON.stringify({ ...JSON.parse(map), noise: randomBytes(bytes).toString('base64') }),
  });
  await assert.rejects(uploadFiles('1', large(1), 'a-wrong-token'), /did not accept the token/);
  await assert.rejects(uploadFiles('1', { 'app.js': code }), /has no source maps/);
  await assert.rejects(
    uploadFiles('1', { 'a.js.map': '{', ...large(150_000) }),
    /a\.js\.map .*not valid JSON/,
  );
  await assert.rejects(uploadFiles('2', large(300_000)), /a quarter of --max-size/);
  assert.equal(await sourceOf(fail(0), '1'), 'src/cart.js');
  await uploadFiles('2', large(150_000));
  assert.deepEqual([await sourceOf(fail(0), '1'), await sourceOf(fail(0), '2')], [undefined, 'src/cart.js']);
  const headers = { authorization: `Bearer ${TOKEN}` };
  assert.equal(
    (await send(`${url}/api/maps?release=1&path=../a.js`, { method: 'PUT', headers, body: map })).status,
    400,
  );
});

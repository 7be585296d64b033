import assert from 'node:assert/strict';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { functionAt } from '../../../../src/node/collector/maps/source-text.js';
import { start } from '../../../support/collector.js';
import { anError, aRequest, temporaryFolder } from '../../../support/uploads.js';

const mapOf = (source, more) =>
  JSON.stringify({ version: 3, sources: [source], names: [], mappings: 'AAAA', ...more });
const framesIn = (name) => [{ file: `https://shop.example/${name}`, line: 1, column: 1 }];

async function startWith(t, files) {
  const sourceMaps = temporaryFolder();
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(sourceMaps, name)), { recursive: true });
    writeFileSync(join(sourceMaps, name), text);
  }
  const collector = await start(t, { sourceMaps });
  async function resolve(name, release) {
    const { events, mapNotes = [] } = await collector.open(
      await collector.store([anError('x', framesIn(name))], { release }),
    );
    return {
      file: events[0].error.frames[0].file.replace('https://shop.example/', ''),
      note: mapNotes.join(),
    };
  }
  return { ...collector, sourceMaps, resolve };
}

test('a mapped failure keeps the stack that the browser gave, with its built-in frames', async (t) => {
  const { open, store } = await startWith(t, { 'app.js.map': mapOf('cookie.ts') });
  const event = anError('URI malformed', framesIn('app.js'));
  const stack = 'URIError\n    at decodeURIComponent (<anonymous>)\n    at https://shop.example/app.js:1:1';
  const { events, recordedStack } = await open(await store([{ ...event, error: { ...event.error, stack } }]));
  assert.equal(events[0].error.frames[0].file, 'cookie.ts');
  assert.equal(recordedStack, stack);
});

test("a script's sourceMappingURL or debug id leads to a map of another name, and a miss says why", async (t) => {
  const { resolve } = await startWith(t, {
    'chunks/one.js': 'f()\n//# sourceMappingURL=9f1c.js.map',
    'chunks/9f1c.js.map': mapOf('named.ts'),
    'chunks/two.js': 'f()\n//# debugId=85314830-023f-4cf1-a267-535f4e37bb17',
    'elsewhere/x.map': mapOf('by-id.ts', { debugId: '85314830-023f-4cf1-a267-535f4e37bb17' }),
  });
  assert.deepEqual(await resolve('_next/chunks/one.js'), { file: 'named.ts', note: '' });
  assert.deepEqual(await resolve('_next/chunks/two.js'), { file: 'by-id.ts', note: '' });
  assert.match((await resolve('three.js')).note, /No source map for three\.js/);
});

test("a map in the folder's root is never silently applied to a release", async (t) => {
  const { resolve } = await startWith(t, {
    'app.js.map': mapOf('app.ts'),
    '2.0/other.js.map': mapOf('other.ts'),
  });
  const [withFolder, without] = [await resolve('app.js', '2.0'), await resolve('app.js', '1.0')];
  assert.deepEqual([withFolder.file, without.file], ['app.js', 'app.ts']);
  assert.match(withFolder.note, /was not used/);
  assert.match(without.note, /may be of another release/);
});

test("frames are mapped once, on arrival, and a request's caller too", async (t) => {
  const { store, open, list, sourceMaps } = await startWith(t, { 'app.js.map': mapOf('app.ts') });
  const caller = { stack: 'at app.js', frames: framesIn('app.js') };
  const id = await store([aRequest({ caller }), anError('x', framesIn('app.js'))]);
  rmSync(join(sourceMaps, 'app.js.map'));
  const [{ http }, { error }] = (await open(id)).events;
  const [{ frame }] = await list('causes');
  assert.deepEqual([http.caller.frames[0].file, error.frames[0].file, frame.file], Array(3).fill('app.ts'));
});

test('a map that is added later applies to what came before', async (t) => {
  const { store, open, list, sourceMaps } = await startWith(t, {});
  const id = await store([anError('x', framesIn('app.js'))]);
  writeFileSync(join(sourceMaps, 'app.js.map'), mapOf('app.ts'));
  assert.equal((await open(id)).events[0].error.frames[0].file, 'app.ts');
  assert.equal((await list('causes'))[0].frame.file, 'app.ts');
});

test('a frame has the name of the function around it, or none', () => {
  for (const [code, name] of [
    ['function total(items) { return items.map((item) => HERE', undefined],
    ['function total(items) { items.forEach(function (item) { HERE', undefined],
    ['function total(items) { if (items.some((item) => item.a)) { HERE', 'total'],
    ['const total = async (items: Item[]): Promise<number> => { const text = "}"; HERE', 'total'],
    ['class Cart { clear() {} add(item) { for (const one of item) { HERE', 'add'],
    ['const cart = { price: (item) => HERE', 'price'],
    ['function done() {} HERE', undefined],
  ])
    assert.equal(functionAt([code], 1, code.indexOf('HERE')), name, code);
});

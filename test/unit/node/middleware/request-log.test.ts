import assert from 'node:assert/strict';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import express from 'express';
import {
  createLogger,
  loggerFor,
  requestLog,
  serverLogs,
  withRequestLog,
} from '../../../../src/node/index.js';
import { listen } from '../../../support/site.js';
import { pause, until } from '../../../support/until.js';
import { send } from '../../../support/uploads.js';

const JSON_TYPE = { 'content-type': 'application/json' };

function record() {
  const events = [];
  const lines = [];
  const logger = createLogger({
    writers: [
      { name: 'memory', events },
      { name: 'stream', stream: { write: (line) => lines.push(line) } },
    ],
  });
  return { events, lines, logger, entry: async (index = 0) => (await until(() => events[index])).extra };
}

/** An Express site: `before` runs ahead of the request log, and `after` behind it. */
async function start(t, { before = [], after = [], ...options } = {}) {
  const log = record();
  const app = express().use(...before, requestLog({ logger: log.logger, ...options }), ...after);
  const site = await listen(app.use((request, response) => response.json(request.body ?? 'no body')));
  t.after(site.close);
  return { ...log, url: site.url };
}

test('a page chunk is logged with its query, its headers and what was sent back', async (t) => {
  const chunk = (request, response) => {
    response.writeHead(200, { 'content-type': 'text/html' }).write('<p>Some random content</p>');
    response.end(Buffer.from(request.query.input));
  };
  const { url, entry, lines } = await start(t, { after: [chunk] });
  await send(`${url}/debug/pageChunk.php?input=test&n=1&n=2`, {
    headers: { cookie: 'clearhealth=fcf23cdc', 'accept-language': 'en-us' },
  });
  const { path, query, headers, payload, response } = await entry();
  assert.deepEqual([path, payload], ['/debug/pageChunk.php', undefined]);
  assert.deepEqual(query, { raw: 'input=test&n=1&n=2', parsed: { input: 'test', n: ['1', '2'] } });
  assert.equal(headers['accept-language'], 'en-us');
  assert.deepEqual(
    [response.headers['content-type'], response.body.raw],
    ['text/html', '<p>Some random content</p>test'],
  );
  assert.match(lines[0], /INFO \(6\): GET \/debug\/pageChunk.php 200 .*Some random content/);
  assert.doesNotMatch(lines[0], /fcf23cdc/);
});

test('forms, JSON and multipart are logged raw and parsed, masked, while parsers get the real thing', async (t) => {
  const after = [express.json(), express.urlencoded(), express.raw({ type: 'multipart/*' })];
  const { url, entry, events } = await start(t, { after });
  const post = async (body, headers) =>
    (await fetch(`${url}/?token=hunter2`, { method: 'POST', body, headers })).json();
  assert.deepEqual(await post(new URLSearchParams('user=a&password=hunter2')), {
    user: 'a',
    password: 'hunter2',
  });
  assert.deepEqual((await entry(0)).payload.parsed, { user: 'a', password: '[masked]' });
  assert.deepEqual(await post('{"user":"a","password":"hunter2"}', JSON_TYPE), {
    user: 'a',
    password: 'hunter2',
  });
  assert.deepEqual((await entry(1)).payload, {
    raw: '{"user":"a","password":"[masked]"}',
    parsed: { user: 'a', password: '[masked]' },
    size: 33,
  });
  const form = new FormData();
  form.set('password', 'hunter2');
  form.set('photo', new File(['abc'], 'me.png', { type: 'image/png' }));
  await post(form);
  assert.deepEqual((await entry(2)).payload.parsed, {
    password: '[masked]',
    photo: { fileName: 'me.png', type: 'image/png', size: 3 },
  });
  assert.doesNotMatch(JSON.stringify(events), /hunter2/);
});

test('the payload is seen after slow middleware, after a parser, and before a late one', async (t) => {
  const slow = (_request, _response, next) => pause(30).then(next);
  for (const order of [
    { before: [slow], after: [express.json()] },
    { before: [express.json()] },
    { after: [slow, express.json()] },
  ]) {
    const { url, entry } = await start(t, order);
    assert.equal((await send(url, { body: '{"a":1}', headers: JSON_TYPE })).text, '{"a":1}');
    assert.deepEqual((await entry()).payload, { raw: '{"a":1}', parsed: { a: 1 }, size: 7 });
  }
});

test('large bodies pass whole, and are logged cut with their size', async (t) => {
  const { url, entry } = await start(t, {
    maxBodyBytes: 10,
    after: [(request, response) => request.pipe(response)],
  });
  const body = 'abcdefghij'.repeat(200_000);
  assert.equal((await send(url, { body })).text, body);
  const { payload, response } = await entry();
  for (const logged of [payload, response.body])
    assert.deepEqual(logged, { raw: 'abcdefghij', size: 2_000_000, truncated: true });
});

test('a stream reaches the client as it is written, and its abort is logged', async (t) => {
  const { url, events } = await start(t, { after: [(_request, response) => response.write('first')] });
  const reader = (await fetch(url)).body.getReader();
  assert.equal(Buffer.from((await reader.read()).value).toString(), 'first');
  await reader.cancel();
  assert.equal((await until(() => events[0])).message, 'GET / aborted');
});

test('a gzipped body and the server-log headers do not carry secrets past masking', async (t) => {
  const reply = (request, response) => {
    loggerFor(request).info('a line');
    response.set({ 'content-encoding': 'gzip', ...JSON_TYPE }).end(gzipSync('{"token":"hunter2"}'));
  };
  const { url, entry } = await start(t, { after: [serverLogs({ authorize: () => true }), reply] });
  await send(url);
  const { response } = await entry();
  assert.equal(response.body.raw, '{"token":"[masked]"}');
  assert.doesNotMatch(Object.keys(response.headers).join(), /x-wf/);
});

test('only chosen paths, and authorised requests that ask, are logged', async (t) => {
  const authorize = async (request) => request.headers['x-developer'] === 'yes';
  const { url, events } = await start(t, { paths: ['/api', /\.php$/g], authorize });
  const asking = { 'x-glowbug-log': '1' };
  const developer = { 'x-developer': 'yes' };
  for (const [path, headers] of [
    ['/apiary'],
    ['/stranger', asking],
    ['/silent', developer],
    ['/api/a?x'],
    ['/a.php'],
    ['/b.php'],
    ['/asked', { ...asking, ...developer }],
  ]) {
    await send(url + path, { headers });
  }
  await until(() => events.length >= 4);
  assert.deepEqual(
    events.map((event) => event.extra.path),
    ['/api/a', '/a.php', '/b.php', '/asked'],
  );
});

test('a fetch-style handler gets its own Request, and both bodies are logged', async () => {
  const { logger, entry } = record();
  const request = new Request('https://shop.example/a?b=1', {
    method: 'POST',
    body: '{"a":1}',
    headers: JSON_TYPE,
  });
  const handler = withRequestLog(async (given) => Response.json([given === request, await given.json()]), {
    logger,
  });
  assert.equal(await (await handler(request)).text(), '[true,{"a":1}]');
  const { path, payload, response } = await entry();
  assert.deepEqual([path, payload.parsed, response.body.raw], ['/a', { a: 1 }, '[true,{"a":1}]']);
});

test('a fetch-style payload that is still arriving when the response ends is marked as cut', async () => {
  const { logger, entry } = record();
  const body = new ReadableStream({ start: (controller) => controller.enqueue(Buffer.from('a=1&b=2')) });
  const headers = { 'content-type': 'application/x-www-form-urlencoded' };
  const handler = withRequestLog(() => new Response(null, { status: 401 }), { logger });
  await handler(new Request('https://shop.example/', { method: 'POST', headers, body, duplex: 'half' }));
  assert.deepEqual((await entry()).payload, { raw: 'a=1&b=2', size: 7, truncated: true });
});

test('a fetch-style stream is pulled only by its reader, and cancelling and throwing pass through', async () => {
  const { logger, events } = record();
  const seen = [];
  const source = {
    pull: (controller) => (seen.push('pull'), controller.enqueue(new Uint8Array(1))),
    cancel: (why) => seen.push(why),
  };
  const streaming = withRequestLog(() => new Response(new ReadableStream(source, { highWaterMark: 0 })), {
    logger,
  });
  const reader = (await streaming(new Request('https://shop.example/'))).body.getReader();
  await reader.read();
  await reader.cancel('enough');
  assert.deepEqual(seen, ['pull', 'enough']);
  await assert.rejects(
    withRequestLog(() => assert.fail('boom'), { logger })(new Request('https://shop.example/')),
    /boom/,
  );
  await until(() => events.length === 2);
  assert.deepEqual(
    events.map((event) => event.message),
    ['GET / aborted', 'GET / failed'],
  );
});

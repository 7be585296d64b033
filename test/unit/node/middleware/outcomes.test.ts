import assert from 'node:assert/strict';
import { once } from 'node:events';
import { get } from 'node:http';
import { connect, constants, createServer } from 'node:http2';
import { pipeline, Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { describe, test } from 'node:test';
import express from 'express';
import { loggerFor, requestLog, serverLogs, withRequestLog } from '../../../../src/node/index.js';
import { listen } from '../../../support/site.js';
import { until } from '../../../support/until.js';

const ignore = () => {};

/** Each serves `listener`, makes one request, and gives its reply's stream and the way to cancel it. */
const PROTOCOLS = {
  async 'HTTP/1.1'(t, listener) {
    const site = await listen(listener);
    t.after(site.close);
    const request = get(site.url).on('error', ignore);
    const reply = new Promise((resolve) =>
      request.on('response', (body) => resolve({ headers: body.headers, body: body.on('error', ignore) })),
    );
    return { reply, cancel: () => request.destroy() };
  },
  async 'HTTP/2'(t, listener) {
    const server = createServer(listener);
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const session = connect(`http://127.0.0.1:${server.address().port}`);
    t.after(() => {
      session.destroy();
      server.close();
    });
    const body = session.request().on('error', ignore);
    const reply = new Promise((resolve) => body.on('response', (headers) => resolve({ headers, body })));
    return { reply, cancel: () => body.close(constants.NGHTTP2_CANCEL) };
  },
};

function record() {
  const events = [];
  const logger = { record: (event) => events.push(event) };
  const ending = async () => {
    const { message, priority, extra } = await until(() => events[0]);
    return [message, priority, extra.response.status];
  };
  return { events, logger, ending };
}

async function* failing() {
  yield 'first';
  await new Promise(setImmediate);
  throw new Error('The disk is gone');
}

for (const [protocol, ask] of Object.entries(PROTOCOLS)) {
  describe(protocol, () => {
    async function start(t, handle) {
      const log = record();
      const middleware = requestLog({ logger: log.logger });
      let isHandled = false;
      const client = await ask(t, (request, response) =>
        middleware(request, response, () => {
          handle(request, response);
          isHandled = true;
        }),
      );
      await until(() => isHandled);
      return { ...log, ...client };
    }

    test('a body given to end is logged once', async (t) => {
      const { reply, ending, events } = await start(t, (_, response) => response.end('hello'));
      assert.equal(await text((await reply).body), 'hello');
      assert.deepEqual(await ending(), ['GET / 200', 6, 200]);
      assert.equal(events[0].extra.response.body.raw, 'hello');
    });

    test('a cancel before the reply is an abort with no status', async (t) => {
      const { cancel, ending } = await start(t, ignore);
      cancel();
      assert.deepEqual(await ending(), ['GET / aborted', 6, 0]);
    });

    for (const [name, handle] of Object.entries({
      'a pipeline': (_, response) =>
        pipeline(
          new Readable({ read: ignore }).on('resume', () => response.write('a')),
          response,
          ignore,
        ),
      'a large body that was given to end': (_, response) => response.end(Buffer.alloc(32 * 1024 * 1024)),
    })) {
      test(`a cancel during ${name} is an abort`, async (t) => {
        const { reply, cancel, ending } = await start(t, handle);
        await reply;
        cancel();
        assert.deepEqual(await ending(), ['GET / aborted', 6, 200]);
      });
    }

    test("a failure of the server's own stream is ERR", async (t) => {
      const { ending } = await start(t, (_, response) =>
        pipeline(Readable.from(failing()), response, ignore),
      );
      assert.deepEqual(await ending(), ['GET / failed', 3, 200]);
    });

    test('the header budget counts what earlier middleware adds inside writeHead', async (t) => {
      const middleware = serverLogs({ authorize: () => true });
      const { reply } = await ask(t, (request, response) => {
        const { writeHead } = response;
        response.writeHead = (...args) => {
          response.setHeader('x-late', 'x'.repeat(2000));
          response.setHeader('cache-control', 'public');
          return writeHead.apply(response, args);
        };
        middleware(request, response, () => {
          for (let line = 0; line < 60; line++) loggerFor(request).info(`line ${line}`);
          response.end();
        });
      });
      const { headers } = await reply;
      assert.match(headers['x-wf-1-1-1-1'], /line 0/);
      assert.equal(headers['cache-control'], 'private, no-store');
      assert.ok(Object.entries(headers).flat().join('..').length < 4096);
    });
  });
}

test('an error that Express meets in mid-response is ERR', async (t) => {
  const { logger, ending } = record();
  const app = express().set('env', 'test');
  app.use(requestLog({ logger }), (_, response, next) => response.write('a', () => next(new Error('boom'))));
  await PROTOCOLS['HTTP/1.1'](t, app);
  assert.deepEqual(await ending(), ['GET / failed', 3, 200]);
});

describe('a fetch-style handler', () => {
  for (const [name, handle] of Object.entries({
    replies: () => new Response(null),
    throws: (request) => request.signal.throwIfAborted(),
  })) {
    test(`that ${name} after a cancel is an abort with no status`, async () => {
      const { logger, ending } = record();
      const client = new AbortController();
      const handler = withRequestLog((request) => once(request.signal, 'abort').then(() => handle(request)), {
        logger,
      });
      const reply = handler(new Request('https://shop.example/', { signal: client.signal }));
      client.abort();
      await reply.catch(ignore);
      assert.deepEqual(await ending(), ['GET / aborted', 6, 0]);
    });
  }

  test('whose own stream fails is ERR', async () => {
    const { logger, ending } = record();
    const handler = withRequestLog(() => new Response(ReadableStream.from(failing())), { logger });
    await assert.rejects(text((await handler(new Request('https://shop.example/'))).body));
    assert.deepEqual(await ending(), ['GET / failed', 3, 200]);
  });

  test('is logged for HEAD, whose body nobody reads', async () => {
    const { logger, ending } = record();
    await withRequestLog(() => new Response('a'), { logger })(
      new Request('https://shop.example/', { method: 'HEAD' }),
    );
    assert.deepEqual(await ending(), ['HEAD / 200', 6, 200]);
  });
});

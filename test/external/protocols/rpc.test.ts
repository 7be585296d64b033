// The rows of src/core/http/rpc, against what the real clients and servers send to each other.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { test } from 'node:test';
import { ApolloClient, gql, HttpLink, InMemoryCache } from '@apollo/client';
import { BatchHttpLink } from '@apollo/client/link/batch-http';
import { PersistedQueryLink } from '@apollo/client/link/persisted-queries';
import { create, createFileRegistry } from '@bufbuild/protobuf';
import { FileDescriptorProtoSchema } from '@bufbuild/protobuf/wkt';
import { Code, ConnectError, createClient } from '@connectrpc/connect';
import { connectNodeAdapter } from '@connectrpc/connect-node';
import { createConnectTransport, createGrpcWebTransport } from '@connectrpc/connect-web';
import { useDeferStream } from '@graphql-yoga/plugin-defer-stream';
import { createTRPCClient, httpBatchLink, httpBatchStreamLink, httpLink } from '@trpc/client';
import { initTRPC, TRPCError } from '@trpc/server';
import { createHTTPHandler } from '@trpc/server/adapters/standalone';
import { createUIMessageStream, createUIMessageStreamResponse } from 'ai';
import { createGraphQLError, createSchema, createYoga } from 'graphql-yoga';
import { JSONRPCClient, JSONRPCServer } from 'json-rpc-2.0';
import { Server } from 'socket.io';
import { classify } from '../../../src/core/http/rpc/classify.js';
import { bytesBody } from '../../../src/core/log/body.js';
import { PRIORITY_NAMES } from '../../../src/core/log/priorities.js';

const thrower = (error) => () => {
  throw error;
};

async function bodyOf(message) {
  const bytes = new Uint8Array(await message.clone().arrayBuffer());
  return bytes.length ? bytesBody(bytes, message.headers.get('content-type') ?? '', 128 * 1024) : undefined;
}

/** A fetch that notes `operation PRIORITY` of each call. */
function recorder(send = fetch) {
  const seen = [];
  async function recording(url, init) {
    const request = new Request(url, init);
    const requestBody = await bodyOf(request);
    const response = await send(request);
    const { operation = '-', priority } = classify({
      api: 'fetch',
      method: request.method,
      url: request.url,
      outcome: 'complete',
      status: response.status,
      duration: 1,
      requestHeaders: [...request.headers],
      responseHeaders: [...response.headers],
      requestBody,
      responseBody: await bodyOf(response),
    });
    seen.push(`${operation} ${PRIORITY_NAMES[priority]}`);
    return response;
  }
  return { seen, fetch: recording };
}

async function serve(t, handler) {
  const server = createServer(handler).listen(0, '127.0.0.1');
  await once(server, 'listening');
  t.after(() => server.close().closeAllConnections());
  return { server, url: `http://127.0.0.1:${server.address().port}` };
}

test('Apollo Client and GraphQL Yoga: POST, GET, a batch and a persisted query', async (t) => {
  const denied = createGraphQLError('No', { extensions: { code: 'FORBIDDEN' } });
  const schema = createSchema({
    typeDefs: 'type Query { fine: Int, broken: Int, denied: Int }',
    resolvers: { Query: { fine: () => 1, broken: thrower(new Error('db')), denied: thrower(denied) } },
  });
  const unknownHash = {
    onParams({ params }) {
      if (!params.query)
        throw createGraphQLError('PersistedQueryNotFound', { extensions: { http: { status: 404 } } });
    },
  };
  const yoga = createYoga({
    schema,
    batching: true,
    logging: false,
    graphqlEndpoint: '/api',
    plugins: [unknownHash],
  });
  const { seen, fetch } = recorder();
  const options = { uri: `${(await serve(t, yoga)).url}/api`, fetch };
  const ask = (link, ...fields) => {
    const client = new ApolloClient({ link, cache: new InMemoryCache() });
    return Promise.allSettled(
      fields.map((field) => client.query({ query: gql(`query Q${field} { ${field} }`) })),
    );
  };
  for (const useGETForQueries of [false, true]) {
    for (const field of ['fine', 'broken', 'denied', 'typo'])
      await ask(new HttpLink({ ...options, useGETForQueries }), field);
    assert.deepEqual(seen.splice(0), ['Qfine INFO', 'Qbroken ERR', 'Qdenied WARN', 'Qtypo WARN']);
  }
  await ask(new BatchHttpLink(options), 'fine', 'broken');
  await ask(
    new PersistedQueryLink({ sha256: () => 'abc', useGETForHashedQueries: true }).concat(
      new HttpLink(options),
    ),
    'fine',
  );
  assert.deepEqual(seen, ['Qfine,Qbroken ERR', 'Qfine INFO', 'Qfine INFO']);
});

test('GraphQL Yoga: an error in a deferred fragment, and in a subscription', async (t) => {
  const late = () => new Promise((_, reject) => setTimeout(reject, 10, new Error('db')));
  const tick = {
    async *subscribe() {
      yield 1;
    },
    resolve: thrower(new Error('db')),
  };
  const schema = createSchema({
    typeDefs: 'type Query { fine: Int, late: Int } type Subscription { tick: Int }',
    resolvers: { Query: { fine: () => 1, late }, Subscription: { tick } },
  });
  const { url } = await serve(t, createYoga({ schema, logging: false, plugins: [useDeferStream()] }));
  const { seen, fetch } = recorder();
  for (const accept of ['multipart/mixed', 'text/event-stream']) {
    for (const query of [
      'query A { fine ... @defer { again: fine } }',
      'query B { fine ... @defer { late } }',
      // Yoga streams a subscription only as events.
      ...(accept === 'text/event-stream' ? ['subscription C { tick }'] : []),
    ])
      await fetch(`${url}/graphql`, {
        method: 'POST',
        headers: { accept, 'content-type': 'application/json' },
        body: JSON.stringify({ query }),
      });
  }
  assert.deepEqual(seen, ['A INFO', 'B ERR', 'A INFO', 'B ERR', 'C ERR']);
});

test("tRPC: an error formatter's own order of members, and a long message", async (t) => {
  const { router, procedure } = initTRPC.create({
    errorFormatter: ({ shape: { code, data, message } }) => ({ data, code, message }),
  });
  const app = router({
    fine: procedure.query(() => 1),
    broken: procedure.query(thrower(new Error('x'.repeat(6000)))),
  });
  const { url } = await serve(t, createHTTPHandler({ router: app }));
  const { seen, fetch } = recorder();
  for (const link of [httpBatchLink, httpBatchStreamLink]) {
    const client = createTRPCClient({ links: [link({ url, fetch })] });
    await Promise.allSettled([client.fine.query(), client.broken.query()]);
  }
  assert.deepEqual(seen, ['fine,broken ERR', 'fine,broken ERR']);
});

test('tRPC: single, batched and streamed', async (t) => {
  const { router, procedure } = initTRPC.create();
  const app = router({
    fine: procedure.query(() => 1),
    broken: procedure.query(thrower(new Error('db'))),
    denied: procedure.query(thrower(new TRPCError({ code: 'FORBIDDEN' }))),
  });
  const { url } = await serve(t, createHTTPHandler({ router: app }));
  const { seen, fetch } = recorder();
  for (const link of [httpBatchLink, httpBatchStreamLink]) {
    const client = createTRPCClient({ links: [link({ url, fetch })] });
    for (const name of ['fine', 'broken', 'denied'])
      await Promise.allSettled([client.fine.query(), client[name].query()]);
    assert.deepEqual(seen.splice(0), ['fine,fine INFO', 'fine,broken ERR', 'fine,denied WARN']);
  }
  await createTRPCClient({ links: [httpLink({ url, fetch })] }).fine.query(7);
  assert.deepEqual(seen, ['fine INFO']);
});

test('Connect and gRPC-Web: unary and streamed, binary and JSON', async (t) => {
  const types = { inputType: '.shop.Note', outputType: '.shop.Note' };
  const file = create(FileDescriptorProtoSchema, {
    name: 'shop.proto',
    package: 'shop',
    syntax: 'proto3',
    messageType: [
      { name: 'Note', field: [{ name: 'code', jsonName: 'code', number: 1, type: 5, label: 1 }] },
    ],
    service: [
      {
        name: 'Cart',
        method: [
          { name: 'Get', ...types },
          { name: 'Watch', ...types, serverStreaming: true },
        ],
      },
    ],
  });
  const service = createFileRegistry(file, () => undefined).getService('shop.Cart');
  function get({ code }) {
    if (code) throw new ConnectError('nö', code);
    return {};
  }
  async function* watch(note) {
    yield { code: 2 };
    yield get(note);
  }
  const { url } = await serve(
    t,
    connectNodeAdapter({ routes: (router) => router.service(service, { get, watch }) }),
  );
  const { seen, fetch } = recorder();
  for (const transport of [createConnectTransport, createGrpcWebTransport]) {
    for (const useBinaryFormat of [true, false]) {
      const client = createClient(service, transport({ baseUrl: url, fetch, useBinaryFormat }));
      const drain = async (note) => {
        for await (const message of client.watch(note)) assert.ok(message);
      };
      for (const [code, priority] of [
        [0, 'INFO'],
        [Code.Internal, 'ERR'],
        [Code.NotFound, 'WARN'],
      ]) {
        await Promise.allSettled([client.get({ code })]);
        await Promise.allSettled([drain({ code })]);
        assert.deepEqual(seen.splice(0), [`Cart/Get ${priority}`, `Cart/Watch ${priority}`]);
      }

      // As through a proxy that drops the last frame.
      const proxied = recorder(async (request) => {
        const response = await globalThis.fetch(request);
        const bytes = Buffer.from(await response.arrayBuffer());
        return new Response(bytes.subarray(0, 5 + bytes.readUInt32BE(1)), response);
      });
      const cut = createClient(service, transport({ baseUrl: url, fetch: proxied.fetch, useBinaryFormat }));
      await assert.rejects(async () => {
        for await (const message of cut.watch({})) assert.ok(message);
      });
      assert.deepEqual(proxied.seen, ['Cart/Watch ERR']);
    }
  }
});

test('json-rpc-2.0', async () => {
  const server = new JSONRPCServer({ errorListener() {} });
  server.addMethod('fine', () => ({ error: 'only data' }));
  server.addMethod('broken', thrower(new Error('db')));
  const { seen, fetch } = recorder(async (request) =>
    Response.json(await server.receive(await request.json())),
  );
  const client = new JSONRPCClient(async (call) => {
    const response = await fetch('http://shop.test/rpc', { method: 'POST', body: JSON.stringify(call) });
    client.receive(await response.json());
  });
  for (const method of ['fine', 'broken', 'typo'])
    await Promise.allSettled([client.request(method, { method: 'card' })]);
  assert.deepEqual(seen, ['fine INFO', 'broken ERR', 'typo WARN']);
});

test("socket.io's polling: a handshake, an event, a refusal and an ended session", async (t) => {
  const { server, url } = await serve(t);
  const io = new Server(server);
  io.of('/admin').use((_, next) => next(new Error('no')));
  t.after(() => io.close());
  const { seen, fetch } = recorder();
  const base = `${url}/socket.io/?EIO=4&transport=polling`;
  const { sid } = JSON.parse((await (await fetch(base)).text()).slice(1));
  const poll = (body) => fetch(`${base}&sid=${sid}`, body && { method: 'POST', body });
  for (const body of ['40', undefined, '42["chat","hi"]', '40/admin,', undefined]) await poll(body);
  await fetch(`${base}&sid=gone`);
  assert.deepEqual(seen, ['- INFO', '- INFO', '- INFO', 'chat INFO', '- INFO', '- WARN', '- INFO']);
});

test("the ai SDK's stream", async () => {
  const executes = [
    ({ writer }) => writer.write({ type: 'text-delta', id: '1', delta: '{"error":"x"}' }),
    thrower(new Error('db')),
  ];
  const { seen, fetch } = recorder(() =>
    createUIMessageStreamResponse({ stream: createUIMessageStream({ execute: executes.shift() }) }),
  );
  await fetch('http://shop.test/chat');
  await fetch('http://shop.test/chat');
  assert.deepEqual(seen, ['- INFO', '- ERR']);
});

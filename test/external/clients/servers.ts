// Each client's own server, where it has one. Each has the operations `success`, `failure` and `timeout`.
import { connectNodeAdapter } from '@connectrpc/connect-node';
import { initTRPC } from '@trpc/server';
import { createHTTPHandler } from '@trpc/server/adapters/standalone';
import { createUIMessageStream, pipeUIMessageStreamToResponse } from 'ai';
import { createSchema, createYoga } from 'graphql-yoga';
import { JSONRPCServer } from 'json-rpc-2.0';
import { json } from 'node:stream/consumers';
import { Server } from 'socket.io';
import { listen, reply, serveDist } from '../../support/site.js';
import { shopService } from './shop-service.js';

const never = new Promise(() => {});
const operations = {
  success: () => 1,
  failure() {
    throw new Error('The database is gone');
  },
  timeout: () => never,
};
const mapOperations = (wrap) =>
  Object.fromEntries(Object.entries(operations).map(([name, run]) => [name, wrap(run)]));
const named = (request) => /success|failure|timeout/.exec(request.url)[0];

const { router, procedure } = initTRPC.create();
const trpcHandler = createHTTPHandler({
  basePath: '/trpc/',
  router: router(mapOperations((run) => procedure.query(run))),
});
const jsonRpc = new JSONRPCServer({ errorListener() {} });
for (const [name, run] of Object.entries(operations)) jsonRpc.addMethod(name, run);

const ROUTES = {
  rest(request, response) {
    if (named(request) !== 'timeout')
      reply(response, named(request) === 'success' ? 200 : 500, 'application/json', '{"n":1}');
  },
  openai(request, response) {
    if (named(request) === 'timeout') return;
    const last =
      named(request) === 'success' ? '[DONE]' : '{"error":{"message":"Overloaded","type":"server_error"}}';
    response.writeHead(200, { 'content-type': 'text/event-stream' });
    response.write(`data: {"choices":[{"index":0,"delta":{"content":"Hello"}}]}\n\ndata: ${last}\n\n`);
    setTimeout(() => response.end(), 100);
  },
  ai(request, response) {
    async function execute({ writer }) {
      writer.write({ type: 'text-start', id: '1' });
      writer.write({ type: 'text-delta', id: '1', delta: 'Hello' });
      await operations[named(request)]();
    }
    pipeUIMessageStreamToResponse({ response, stream: createUIMessageStream({ execute }) });
  },
  graphql: createYoga({
    logging: false,
    schema: createSchema({
      typeDefs: 'type Query { success: Int, failure: Int, timeout: Int }',
      resolvers: { Query: operations },
    }),
  }),
  trpc(request, response) {
    // As over a network, the client has the last line of a stream before its end, and aborts.
    const end = response.end.bind(response);
    response.end = (...args) => (setTimeout(end, 100, ...args), response);
    return trpcHandler(request, response);
  },
  'shop.Shop': connectNodeAdapter({
    routes: (routes) =>
      routes.service(
        shopService,
        mapOperations((run) => async () => (await run(), {})),
      ),
  }),
  rpc: async (request, response) =>
    reply(response, 200, 'application/json', JSON.stringify(await jsonRpc.receive(await json(request)))),
};

/** `files` are `[type, content]` by path. */
export async function startServers(files) {
  const reports = [];
  const site = await listen(async (request, response) => {
    const route = ROUTES[request.url.split(/[/?]/)[1]];
    if (route) return route(request, response);
    if (files[request.url]) return reply(response, 200, ...files[request.url]);
    if (await serveDist(request, response)) return;
    if (request.url === '/reports') reports.push(await json(request));
    response.writeHead(204).end();
  });
  const io = new Server(site.server);
  /** The sessions whose server has died behind its proxy. */
  const lost = new Set();
  io.engine.use((request, response, next) =>
    lost.has(request._query?.sid) ? response.writeHead(502).end() : next(),
  );
  io.on('connection', (socket) => {
    socket.on('success', (acknowledge) => acknowledge(1));
    socket.on('failure', () => {
      lost.add(socket.conn.id);
      socket.emit('bye');
    });
  });
  return { url: site.url, reports, close: () => Promise.all([io.close(), site.close()]) };
}

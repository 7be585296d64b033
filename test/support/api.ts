// A real server for what no mock can do: streams, cut connections, CORS and sockets.
import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { WebSocketServer } from 'ws';
import { listen, serveDist } from './site.js';
import { pause } from './until.js';

const FLOOD_BYTES = 96 * 1024 * 1024;
/** What the server saw of each request that had an `id` in its query. */
const seen = new Map();
/** What ends each response of `partial` that is open, by its `id`. */
const held = new Map();

const ROUTES = {
  page: (response, query) =>
    response
      .setHeader('content-type', 'text/html')
      .end(`<!doctype html><meta charset="utf-8">${query.get('html') ?? ''}`),
  seen: (response, query) => response.end(JSON.stringify(seen.get(query.get('of')) ?? [])),
  hang() {},
  reset: (response) => response.destroy(),
  redirect: (response, query) => response.writeHead(302, { location: query.get('to') }).end(),

  /** What arrived, with a multipart boundary made the same each time. */
  echo(response, _, { method, headers }, body) {
    const { referer, cookie, ...others } = headers;
    const boundary = /boundary=(.+)/.exec(headers['content-type'])?.[1] ?? '\0\0\0';
    if (boundary[1] !== '\0') delete others['content-length'];
    const text = JSON.stringify({
      method,
      headers: others,
      hasReferrer: !!referer,
      body: body.toString('latin1'),
    });
    response.setHeader('content-type', 'application/json').end(text.replaceAll(boundary, 'BOUNDARY'));
  },

  async reply(response, query) {
    const unit = Buffer.from(query.get('hex') ?? query.get('text') ?? '', query.has('hex') ? 'hex' : 'utf8');
    let body = Buffer.concat([
      ...Array(+(query.get('repeat') ?? 1)).fill(unit),
      Buffer.from(query.get('last') ?? ''),
    ]);
    response.statusCode = +(query.get('status') ?? 200);
    response.setHeader('content-type', query.get('type') ?? 'text/plain');
    for (const header of query.getAll('header')) response.setHeader(...header.split(/:(.*)/s, 2));
    if (query.has('gzip')) {
      body = gzipSync(body);
      response.setHeader('content-encoding', 'gzip');
    }
    await pause(+query.get('delay'));
    if (!query.has('chunked')) return response.end(body);
    response.write(body);
    response.end();
  },

  /** Sends `text` and stays open until `end` names its `id`. With `cut` the connection is dropped then, or soon if it has no `id`. */
  async partial(response, query) {
    response.writeHead(+(query.get('status') ?? 200), {
      'content-type': query.get('type') ?? 'application/octet-stream',
      'x-content-type-options': 'nosniff',
      // WebKit takes a cut for the end between chunks, and also after `Connection: close`.
      // Without that header, Chromium now and then holds a cancelled connection for five seconds more.
      ...(query.has('cut') ? { 'content-length': 1000 } : { connection: 'close' }),
    });
    const text = (query.get('text') ?? 'first').repeat(query.get('repeat') ?? 1);
    response.write([query.get('first'), text, query.get('last')].join(''));
    const end = () => (query.has('cut') ? response.destroy() : response.end());
    if (query.has('cut') && !query.has('id')) await pause(100).then(end);
    held.set(query.get('id'), end);
    response.on('close', () => held.delete(query.get('id')));
  },

  end(response, query) {
    held.get(query.get('of'))();
    response.end();
  },

  /** Writes as fast as the browser takes it. */
  flood(response, _, __, ___, record) {
    response.writeHead(200, { 'content-type': 'application/octet-stream', 'cache-control': 'no-store' });
    const chunk = Buffer.alloc(64 * 1024, 1);
    const pump = () => {
      while ((record.sent += chunk.length) < FLOOD_BYTES)
        if (!response.write(chunk)) return response.once('drain', pump);
    };
    pump();
  },
};

/** Answers `/api/<route>` and `/dist/<file>`, and says whether the request was for one of those. */
export async function serveApi(request, response) {
  if (await serveDist(request, response)) return true;
  const { pathname, searchParams: query } = new URL(request.url, 'http://api');
  const route = ROUTES[/^\/api\/(\w+)/.exec(pathname)?.[1]];
  if (!route) return false;
  const record = { method: request.method, closed: false, sent: 0 };
  seen.set(query.get('id'), [...(seen.get(query.get('id')) ?? []), record].slice(-20));
  response.on('close', () => (record.closed = true));
  response.sendDate = false;
  if (!query.has('closed')) {
    response.setHeader('access-control-allow-origin', '*');
    response.setHeader('access-control-allow-headers', '*');
  }
  const body = await buffer(request).catch(() => undefined);
  if (request.method === 'OPTIONS') response.end();
  else if (body) await route(response, query, request, body, record);
  return true;
}

/** The same routes on another origin, with a WebSocket that echoes, and closes when told `bye`. */
export async function startOtherOrigin() {
  const other = await listen(
    async (request, response) => (await serveApi(request, response)) || response.writeHead(404).end(),
  );
  new WebSocketServer({ server: other.server, path: '/socket' }).on('connection', (socket) =>
    socket.on('message', (data, binary) =>
      `${data}` === 'bye' ? socket.close(4000, 'done') : socket.send(data, { binary }),
    ),
  );
  other.server.unref();
  return other;
}

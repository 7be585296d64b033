import { once } from 'node:events';
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { createServer, request as forward, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { extname, join } from 'node:path';
import { serverLogs, startCollector } from '../src/node/index.js';
import { SHOP_ROUTES } from './shop.js';

export interface Demo {
  url: string;
  collectorUrl: string;
  close(): Promise<void>;
}

/** Only the overlay's command line needs `unsafe-eval`. The rest of Glowbug also runs under Trusted Types. */
const POLICY = "default-src 'self'; script-src 'self' 'unsafe-eval'";
const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.css': 'text/css',
  '.js': 'text/javascript',
  '.svg': 'image/svg+xml',
};

const isLocal = (request: IncomingMessage) =>
  /^(127\.0\.0\.1|localhost)(:\d+)?$/.test(request.headers.host ?? '');

const sendLogs = serverLogs({
  // A real application would ask its session whether the user is a developer.
  authorize: isLocal,
  debugOptions: {
    DisableCache: 'Read the catalogue from the database every time',
    ExplainQueries: 'Log the plan of the catalogue query',
  },
});

/** Serves the shop on loopback, with a real collector whose reports last until `close`. Port 0 picks a free one. */
export async function startDemo({ port = 0 } = {}): Promise<Demo> {
  const data = await mkdtemp(join(tmpdir(), 'glowbug-demo-'));
  const collector = await startCollector({ port: 0, data });

  async function handle(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { pathname } = new URL(request.url!, 'http://demo');
    const route = SHOP_ROUTES.get(`${request.method} ${pathname}`);
    if (route) return route(request, response);
    // The page's policy lets it talk only to its own origin.
    if (pathname === '/reports') return relay(request, response, `${collector.url}/reports`);
    if (pathname === '/received') return relay(request, response, `${collector.url}/api/reports`);
    if (pathname === '/collector') return void response.writeHead(302, { location: collector.url }).end();
    return serveFile(pathname, response);
  }

  const server = createServer((request, response) => {
    response.setHeader('content-security-policy', POLICY);
    const proceed = () => void handle(request, response).catch(() => response.destroy());
    if (request.url!.startsWith('/api/')) sendLogs(request, response, proceed);
    else proceed();
  });
  async function close(): Promise<void> {
    server.close().closeAllConnections();
    await collector.close();
    await rm(data, { recursive: true, force: true, maxRetries: 3 });
  }
  try {
    await once(server.listen(port, '127.0.0.1'), 'listening');
  } catch (error) {
    await close();
    throw error;
  }
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    collectorUrl: collector.url,
    close,
  };
}

/** The headers go along as they are, so that the collector's own checks of who is asking still hold. */
function relay(request: IncomingMessage, response: ServerResponse, url: string): void {
  const { method, headers } = request;
  const onward = forward(url, { method, headers }, (answer) => {
    answer.pipe(response.writeHead(answer.statusCode!, answer.headers));
  });
  request.pipe(onward.on('error', () => response.destroy()));
}

async function serveFile(pathname: string, response: ServerResponse): Promise<void> {
  const name = pathname === '/' ? 'index.html' : pathname.slice(1);
  const folder = name.startsWith('glowbug.') ? '../dist/' : 'public/';
  const type = /^\w[\w.-]*$/.test(name) && TYPES[extname(name)];
  const file = type && (await readFile(new URL(folder + name, import.meta.url)).catch(() => undefined));
  if (file) response.writeHead(200, { 'content-type': type, 'cache-control': 'no-cache' }).end(file);
  else response.writeHead(404, { 'content-type': 'text/plain' }).end('Not found');
}

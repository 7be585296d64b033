import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { basename } from 'node:path';
import { buffer } from 'node:stream/consumers';

const DIST = new URL('../../dist/', import.meta.url);

/** Serves `handler` on a free loopback port. */
export async function listen(handler) {
  const server = createServer(handler);
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  return {
    server,
    url: `http://127.0.0.1:${server.address().port}`,
    close() {
      server.closeAllConnections();
      return new Promise((resolve) => server.close(resolve));
    },
  };
}

export function reply(response, status, type, body, headers = {}) {
  response.writeHead(status, { 'content-type': type, 'content-length': Buffer.byteLength(body), ...headers });
  response.end(body);
}

/** Answers `/dist/<name>` with the built file, and says whether the request was for one. */
export async function serveDist(request, response) {
  const { pathname } = new URL(request.url, 'http://site');
  if (!pathname.startsWith('/dist/')) return false;
  const file = await readFile(new URL(basename(pathname), DIST)).catch(() => undefined);
  reply(response, file ? 200 : 404, 'text/javascript', file ?? '', { 'access-control-allow-origin': '*' });
  return true;
}

/**
 * A site with the built files under `/dist/` and a receiver at `/reports`. Each route, keyed by path, is an HTML
 * string or a `(request, response, body)` handler. `requests` and `reports` list what arrived.
 */
export async function startSite(routes = {}) {
  const requests = [];
  const reports = [];
  const site = await listen(async (request, response) => {
    const body = await buffer(request).catch(() => undefined);
    if (!body) return;
    const { pathname } = new URL(request.url, 'http://site');
    requests.push({
      method: request.method,
      url: request.url,
      headers: request.headers,
      body,
      time: Date.now(),
    });
    const route = routes[pathname];
    if (typeof route === 'string') return reply(response, 200, 'text/html; charset=utf-8', route);
    if (route) return route(request, response, body);
    if (await serveDist(request, response)) return;
    if (pathname === '/reports') reports.push(JSON.parse(body.toString()));
    response.writeHead(['/reports', '/favicon.ico'].includes(pathname) ? 204 : 404).end();
  });
  return { ...site, routes, requests, reports };
}

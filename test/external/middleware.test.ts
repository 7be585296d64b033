import assert from 'node:assert/strict';
import { test } from 'node:test';
import cookieSession from 'cookie-session';
import express from 'express';
import { Hono } from 'hono';
import { bodyLimit } from 'hono/body-limit';
import { loggerFor, serverLogs, withServerLogs } from '../../src/node/index.js';
import { startNginx } from '../services/nginx.js';
import { listen } from '../support/site.js';
import { send } from '../support/uploads.js';

const authorize = (request) => request.headers['x-developer'] === 'yes';
const DEVELOPER = { headers: { 'x-developer': 'yes' } };

async function behindNginx(t, app, location = '', http = '') {
  const site = await listen(app);
  t.after(site.close);
  const nginx = await startNginx(`location / { proxy_pass ${site.url}; ${location} }`, http);
  t.after(nginx.stop);
  return nginx.url;
}

test('with cookie-session mounted first, a flood of lines still passes nginx', async (t) => {
  const app = express().use(
    cookieSession({ keys: ['k'] }),
    serverLogs({ authorize }),
    (request, response) => {
      request.session.cart = 'x'.repeat(1000);
      for (let line = 0; line < 60; line++) loggerFor(request).info(`line ${line}`);
      response.json({});
    },
  );
  const { status, headers } = await send(await behindNginx(t, app), DEVELOPER);
  assert.deepEqual([status, headers['set-cookie'].length], [200, 2]);
  assert.match(JSON.stringify(headers), /line 0.*Of 60 lines/);
});

test("nginx's cache keeps no response with lines, and no header tells a CDN to", async (t) => {
  const CDN_HEADERS = ['cdn-cache-control', 'vercel-cdn-cache-control', 'surrogate-control'];
  let answered = 0;
  const app = express().use(serverLogs({ authorize }), (request, response) => {
    loggerFor(request).info('for developers');
    for (const name of CDN_HEADERS) response.set(name, 'max-age=60');
    response.set({ 'x-accel-expires': '60', 'cache-control': 'public, max-age=60' }).json(++answered);
  });
  // Relative to nginx's own folder, which its workers may enter.
  const cache = 'proxy_cache_path cache keys_zone=pages:1m use_temp_path=off;';
  const url = await behindNginx(t, app, 'proxy_cache pages;', cache);
  const [developer, visitor, next] = [await send(url, DEVELOPER), await send(url), await send(url)];
  assert.match(JSON.stringify(developer.headers), /for developers/);
  for (const name of CDN_HEADERS) assert.equal(developer.headers[name], 'no-store');
  assert.doesNotMatch(JSON.stringify(visitor.headers), /for developers/);
  assert.deepEqual([developer.text, visitor.text, next.text], ['1', '2', '2']);
});

test("lines arrive after Hono's bodyLimit has replaced the Request, but not those for another visitor's", async () => {
  const app = new Hono().use(bodyLimit({ maxSize: 100 })).post('/', async (c) => {
    loggerFor(c.req.raw).info(await c.req.text());
    loggerFor(new Request(c.req.url, { headers: { cookie: 'session=other' } })).info('foreign');
    return c.json(c.req.raw === request);
  });
  const body = new Blob(['streamed']).stream();
  const request = new Request('https://shop.example/', { method: 'POST', body, duplex: 'half' });
  const response = await withServerLogs(app.fetch, { authorize: () => true })(request);
  assert.equal(await response.json(), false);
  assert.match([...response.headers].join(), /streamed/);
  assert.doesNotMatch([...response.headers].join(), /foreign/);
});

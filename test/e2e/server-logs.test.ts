import assert from 'node:assert/strict';
import { test } from 'node:test';
import express from 'express';
import { loggerFor, serverLogs } from '../../src/node/index.js';
import { recorded, recordedPage, useBrowser } from '../support/e2e.js';
import { listen } from '../support/site.js';
import { until } from '../support/until.js';

const visit = useBrowser();

/** An API on another origin, which allows credentials and logs for requests that ask. */
async function startApi(t, protocol) {
  const authorize = (request) => 'x-firephp-version' in request.headers;
  const middleware = serverLogs({ authorize, protocol, redact: false });
  const api = await listen((request, response) => {
    response.setHeader('access-control-allow-origin', request.headers.origin);
    response.setHeader('access-control-allow-credentials', 'true');
    response.setHeader('access-control-allow-headers', 'x-firephp-version');
    middleware(request, response, () => {
      for (let line = 1; line <= 11; line++) loggerFor(request).info(`é ${line}`);
      loggerFor(request).warn('Sign-in', { password: 'hunter2' });
      response.end(String(authorize(request)));
    });
  });
  t.after(api.close);
  return api.url;
}

const call = (page, url) =>
  page.evaluate(`fetch('${url}', { credentials: 'include' }).then((response) => response.text())`);

for (const protocol of ['wildfire', 'chromelogger']) {
  test(`${protocol} lines from another origin become masked events of their request, in order`, async (t) => {
    const [listed, unlisted] = [await startApi(t, protocol), await startApi(t, protocol)];
    const { page } = await visit(t, recordedPage({ serverLogs: { origins: [listed] } }));
    assert.deepEqual([await call(page, unlisted), await call(page, listed)], ['false', 'true']);
    await until(async () => (await recorded(page, 'server')).length === 12);

    const [lines, [, request]] = [await recorded(page, 'server'), await recorded(page, 'http')];
    assert.deepEqual(
      lines.slice(0, -1).map(({ message }) => message),
      Array.from({ length: 11 }, (_, index) => `é ${index + 1}`),
    );
    assert.ok(lines.every(({ parentId }) => parentId === request.id));
    assert.deepEqual(lines.at(-1).server.value.context, { password: '[masked]' });
    assert.doesNotMatch(JSON.stringify(lines), /hunter2/);
    assert.deepEqual(
      request.http.responseHeaders.filter(([name]) => /^x-(wf|chromelogger)/.test(name)),
      [],
    );
  });
}

for (const caching of ['no-cache', 'max-age=60']) {
  test(`with an ETag and ${caching}, an earlier request's lines are not recorded again`, async (t) => {
    let logged = 0;
    const app = express().use(serverLogs({ authorize: () => true }), (request, response) => {
      while (logged < 3) loggerFor(request).info(`line ${++logged}`);
      response.set('cache-control', caching).json({});
    });
    const { page } = await visit(t, {
      '/': recordedPage(),
      '/api': (request, response) => app(request, response),
    });
    for (let count = 0; count < 3; count++) await call(page, '/api');
    await until(async () => (await recorded(page, 'http')).length === 3);
    assert.deepEqual(
      (await recorded(page, 'server')).map(({ message }) => message),
      ['line 1', 'line 2', 'line 3'],
    );
  });
}

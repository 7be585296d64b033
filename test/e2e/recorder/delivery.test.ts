import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { gunzipSync } from 'node:zlib';
import { recorded, uploaded, useBrowser } from '../../support/e2e.js';
import { reply } from '../../support/site.js';
import { until } from '../../support/until.js';
import { messages, startReceiver } from './receiver.js';

const visit = useBrowser();
const start = (t, options) => startReceiver(visit, t, options);
const fail = (page, message) =>
  page.evaluate((message) => (glowbug.logger.err(message), glowbug.flush()), message);

describe('a report does not count as delivered', () => {
  const signIn = '<!doctype html><title>Sign in</title>';
  for (const [name, route] of Object.entries({
    'after a redirect to a sign-in page': (_, response) =>
      response.writeHead(302, { location: '/sign-in' }).end(),
    'after a redirect that responds with JSON': (_, response) =>
      response.writeHead(303, { location: '/who' }).end(),
    'when a catch-all route responds with the app': signIn,
  })) {
    test(name, async (t) => {
      const routes = {
        '/sign-in': signIn,
        '/who': (_, response) => reply(response, 200, 'application/json', '{}'),
      };
      const { page, site, arrival } = await start(t, { routes, allow: /waits for the next page load/ });
      const receiver = site.routes['/reports'];
      site.routes['/reports'] = route;
      await fail(page, 'kept');
      await until(async () => (await recorded(page, 'glowbug')).length);
      site.routes['/reports'] = receiver;
      await page.reload();
      await arrival('kept');
    });
  }
});

test('a report on which the receiver stalls or fails holds up no other', async (t) => {
  const respond = (body) => (body.includes('"stalls"') ? 0 : body.includes('"fails"') ? 500 : 204);
  const { page, site, attempts, arrival } = await start(t, { respond });
  for (const [index, message] of ['stalls', 'fails', 'passes'].entries()) {
    await page.evaluate((message) => glowbug.logger.err(message), message);
    await until(() => attempts.length > index);
  }
  await arrival('passes');
  assert.deepEqual(messages(uploaded(site)), ['passes']);
});

test('a report is compressed only once the receiver has said that it takes gzip', async (t) => {
  const { page, site } = await start(t);
  const seen = [];
  let headers = {};
  site.routes['/reports'] = (request, response, body) => {
    const encoding = request.headers['content-encoding'] ?? 'plain';
    const isRefused = encoding === 'gzip' && !headers['accept-encoding'];
    if (!isRefused)
      seen.push(`${encoding} ${messages(JSON.parse(encoding === 'gzip' ? gunzipSync(body) : body).events)}`);
    response.writeHead(isRefused ? 415 : 204, headers).end();
  };
  await fail(page, 'a');
  headers = { 'accept-encoding': 'gzip' };
  for (const message of 'bc') await fail(page, message);
  headers = {};
  await fail(page, 'd');
  assert.deepEqual(seen, ['plain a', 'plain b', 'gzip c', 'plain d']);
});

test('a report by hand is sent though all that passes the filters was delivered', async (t) => {
  const { page, site } = await start(t, { upload: { filters: ['warn'] } });
  await fail(page, 'delivered');
  await page.reload();
  const id = await page.evaluate('glowbug.report()');
  assert.deepEqual(site.reports.find((report) => report.id === id).events, []);
});

test('errors alike but for their cause are all reported', async (t) => {
  const { page, site } = await start(t, { allow: /Could not save/ });
  await page.evaluate(
    `for (const cause of 'aaaaab') setTimeout(() => { throw new Error('Could not save', { cause: new Error(cause) }); })`,
  );
  await until(() => uploaded(site).some((event) => event.error?.cause.message === 'b' && !event.count));
});

describe('a report holds enough', () => {
  const routes = Object.fromEntries(
    ['/user', '/cart', '/poll'].map((path) => [
      path,
      (_, response) => reply(response, 200, 'text/plain', path),
    ]),
  );
  const paths = (events = []) =>
    new Set(events.flatMap(({ http }) => (http ? new URL(http.url).pathname : [])));

  test('for all the polling and chatter, and so does the next one', async (t) => {
    const { page, site } = await start(t, { routes, upload: { context: 10 } });
    await page.evaluate(`(async () => {
      for (const path of ['/user', '/cart']) await (await fetch(path)).text();
      document.body.click();
      for (let n = 0; n < 40; n++) console.log(await (await fetch('/poll?n=' + n)).text());
      await glowbug.flush();
    })()`);
    await fail(page, 'first');
    await fail(page, 'second');
    const [first, second] = site.reports;
    for (const events of [first.events, second.earlier]) {
      assert.deepEqual(paths(events), new Set(['/user', '/cart', '/poll']));
      assert.ok(events.some((event) => event.source === 'click'));
    }
    assert.deepEqual(paths(second.events), new Set());
  });

  test('of a stream that is still open', async (t) => {
    const chat = (_, response) =>
      response.writeHead(200, { 'content-type': 'text/event-stream' }).write('data: one\n\n');
    const { page, site } = await start(t, { routes: { '/chat': chat } });
    await page.evaluate(
      `fetch('/chat').then((response) => response.body.pipeThrough(new TextDecoderStream()).getReader().read())`,
    );
    await fail(page, 'failure');
    const { http } = uploaded(site).find((event) => event.http);
    assert.deepEqual([http.outcome, http.responseBody.text], ['pending', 'data: one\n\n']);
  });

  test('of the environment, and of the storage that the config names', async (t) => {
    const { page, site } = await start(t, { capture: { storage: ['flags', 'token', 'absent'] } });
    await page.emulateTimezone('Asia/Tokyo');
    await page.evaluate(
      `localStorage.flags = '{"beta":true}'; localStorage.other = 'a'; sessionStorage.token = 'abc123'`,
    );
    await fail(page, 'failure');
    const [{ environment, storage }] = site.reports;
    assert.deepEqual(storage, { local: { flags: '{"beta":true}' }, session: { token: '[masked]' } });
    const { languages, ...rest } = environment;
    assert.deepEqual(languages, await page.evaluate('navigator.languages'));
    assert.deepEqual(rest, {
      viewport: { width: 800, height: 600 },
      pixelRatio: 1,
      touch: false,
      colorScheme: 'light',
      timeZone: 'Asia/Tokyo',
      online: true,
    });
  });
});

test('a late file that is missing is asked for once in a while, and Server-Timing stays in the record', async (t) => {
  const routes = {
    '/dist/glowbug.server-logs.min.js': (_, response) => response.writeHead(404).end(),
    '/timed': (_, response) => response.writeHead(204, { 'server-timing': 'db;dur=5' }).end(),
  };
  const { page, site } = await start(t, { routes, allow: /Failed to fetch/ });
  await page.evaluate(
    `(async () => { for (let n = 0; n < 12; n++) await fetch('/timed').then(glowbug.flush); })()`,
  );
  const timings = (await recorded(page, 'http')).map(({ http }) =>
    new Map(http.responseHeaders).get('server-timing'),
  );
  assert.deepEqual(timings, Array(12).fill('db;dur=5'));
  assert.ok(site.requests.filter(({ url }) => url.includes('server-logs')).length <= 2);
});

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { recorded, SCRIPT, useBrowser } from '../support/e2e.js';
import { reply } from '../support/site.js';
import { until } from '../support/until.js';

const visit = useBrowser();

/** The transport keeps what Sentry would send in `sent`. */
const SENTRY_SETUP = `
  import * as Sentry from '@sentry/browser';
  window.sent = [];
  window.Sentry = Sentry;
  Sentry.init({
    dsn: 'http://key@' + location.host + '/1',
    transport: () => ({ send: async (envelope) => (sent.push(...envelope[1]), { statusCode: 200 }), flush: async () => true }),
    replaysSessionSampleRate: 1,
    integrations: [Sentry.replayIntegration({ networkDetailAllowUrls: [/api/], useCompression: false, minReplayDuration: 0 })],
  });`;
const { outputFiles } = await build({
  stdin: { contents: SENTRY_SETUP, resolveDir: fileURLToPath(new URL('../external', import.meta.url)) },
  bundle: true,
  write: false,
});
const SENTRY = '<script src="/sentry.js"></script>';

const TRAFFIC = `(async () => {
  const post = (body) => ({ method: 'POST', body });
  const xhr = (url, body, responseType) => new Promise((resolve) => {
    const request = Object.assign(new XMLHttpRequest(), { responseType });
    const events = [];
    for (const type of ['loadstart', 'load', 'error', 'loadend']) request.addEventListener(type, () => events.push(type));
    request.addEventListener('loadend', () => resolve([request.status, request.response, events]));
    request.open('POST', url);
    request.send(body);
  });
  const streamed = async ({ body }) => {
    let text = '';
    for await (const chunk of body) text += new TextDecoder().decode(chunk);
    return text;
  };
  return [
    await fetch('/api/echo', post('1')).then((response) => response.json()),
    await fetch(new Request('/api/echo', post('2'))).then((response) => response.text()),
    await fetch('/api/echo', post('3')).then(streamed),
    await fetch('/api/refuse', post('4')).then((response) => [response.status, response.bodyUsed]),
    await xhr('/api/echo', '5', 'json'),
    await xhr('/api/refuse', '6', ''),
    await fetch('/api/echo', { signal: AbortSignal.abort() }).catch((error) => error.name),
  ];
})()`;

/** What the page, the server and Sentry's Replay each saw. */
async function observe(t, scripts) {
  const answer = (status) => (_, response, body) =>
    reply(response, status, 'application/json', `{"got":${body}}`);
  const { page, site } = await visit(t, {
    '/': `<!doctype html><meta charset="utf-8">${scripts}<body>`,
    '/sentry.js': (_, response) => reply(response, 200, 'text/javascript', outputFiles[0].text),
    '/api/echo': answer(200),
    '/api/refuse': answer(409),
  });
  await until(() => page.evaluate('Sentry.getReplay().getReplayId()'));
  const results = await page.evaluate(TRAFFIC);
  const replayed = await until(async () => {
    const recordings = await page.evaluate(`Sentry.getReplay().flush().then(() =>
      sent.filter(([{ type }]) => type === 'replay_recording').map(([, text]) => text.split('\\n')[1]))`);
    const calls = recordings
      .flatMap((text) => JSON.parse(text))
      .map((frame) => frame.data.payload)
      .filter((span) => /^resource\.(fetch|xhr)/.test(span?.op) && span.data.statusCode)
      .map(({ op, data }) => JSON.stringify([op, data.statusCode, data.request?.body, data.response?.body]));
    return calls.length >= 6 && calls.sort();
  });
  const served = site.requests
    .filter(({ url }) => url.startsWith('/api/'))
    .map(({ url, body }) => `${url} ${body}`);
  return { page, seen: { results, served, replayed } };
}

for (const [order, scripts] of Object.entries({ before: SENTRY + SCRIPT, after: SCRIPT + SENTRY })) {
  test(`with Sentry installed ${order} it, nothing changes and each call is recorded once`, async (t) => {
    const alone = await observe(t, SENTRY);
    const { page, seen } = await observe(t, scripts);
    assert.deepEqual(seen, alone.seen);
    assert.match(seen.replayed.join(), /"got":1/, 'Replay reads bodies');

    const calls = (await recorded(page, 'http')).map(({ http }) => [
      http.api,
      http.outcome,
      http.requestBody?.text,
      http.responseBody?.text,
    ]);
    const answered = (api, body) => [api, 'complete', body, `{"got":${body}}`];
    assert.deepEqual(calls, [
      ...[...'1234'].map((body) => answered('fetch', body)),
      ...[...'56'].map((body) => answered('xhr', body)),
      ['fetch', 'aborted', undefined, undefined],
    ]);
  });
}

import assert from 'node:assert/strict';
import { it } from 'node:test';
import { recorded, recordedPage, useBrowser } from '../../support/e2e.js';
import { reply } from '../../support/site.js';
import { until } from '../../support/until.js';
import { event, request, text } from '../../unit/overlay/samples.js';
import { drive, fetchAll, json, WIDE } from './driver.js';

// The headless shell has no back/forward cache.
const visit = useBrowser({ ...WIDE, shell: false });

/** `byFetch` and `byXhr` give all that the page can see of a request. */
const CLIENTS = `<script>
  const byFetch = (url, init) => fetch(url, init).then(
    async (response) => [response.status, response.headers.get('x-side'), await response.text(), response.url].join(),
    (error) => error.name);
  const byXhr = (url, { method = 'GET', headers = {}, body, async = true, during, ...settings } = {}) => new Promise((resolve) => {
    const xhr = new XMLHttpRequest();
    const steps = [];
    for (const type of ['loadstart', 'readystatechange', 'progress', 'load', 'error', 'abort', 'timeout', 'loadend']) {
      xhr.addEventListener(type, () => steps.push(type + xhr.readyState));
    }
    const done = () => resolve([xhr.status, xhr.getResponseHeader('x-side'), JSON.stringify(xhr.response), xhr.responseURL, steps.join(' ')].join());
    xhr.onloadend = done;
    xhr.open(method, url, async);
    Object.assign(xhr, settings);
    for (const name in headers) xhr.setRequestHeader(name, headers[name]);
    try { xhr.send(body); } catch (error) { resolve(error.name); }
    during?.(xhr);
  });
  window.first = Promise.all([byFetch('/data'), byXhr('/data')]);
</script>`;

async function start(t, routes = {}, config = {}) {
  const visited = await visit(t, {
    '/': recordedPage(config, CLIENTS),
    '/data': json(200, { from: 'server' }, { 'x-side': 'real' }),
    '/cut': (request) => request.socket.destroy(),
    '/never': () => {},
    ...routes,
  });
  const { page, site } = visited;
  const ui = drive(page);
  await page.evaluate('first');
  await ui.open();
  async function addRule(action, fields) {
    await ui.tab('Rules');
    await ui.press('Add rule');
    await ui.choose('Action', action);
    for (const [label, value] of Object.entries(fields)) await ui.fill(label, value);
  }
  return { ...visited, ui, addRule, served: (path) => site.requests.filter(({ url }) => url === path) };
}

it('mocks fetch and XHR just as a server would have', async (t) => {
  const { page, addRule, served } = await start(t, {
    '/ruled': json(418, { from: 'rule' }, { 'x-side': 'made' }),
  });
  const calls = `Promise.all([byFetch('/ruled'), byFetch(new Request('/ruled', { method: 'POST', body: 'x' })),
    byXhr('/ruled'), byXhr('/ruled', { responseType: 'json' }), byXhr('/ruled', { async: false })])`;
  const real = await page.evaluate(calls);
  await addRule('answer', {
    'URL pattern': '/rul*',
    Status: '418',
    'Response headers': 'X-Side: made',
    'Response body': '{"from":"rule"}',
  });
  assert.deepEqual(await page.evaluate(calls), real);
  assert.equal(served('/ruled').length, real.length);
  assert.match(await page.evaluate(`byFetch('/data')`), /server/);

  const ruled = (await recorded(page, 'http')).filter(({ http }) => http.rule);
  assert.deepEqual(
    ruled.map(({ http }) => [http.status, http.responseBody.text]),
    real.map(() => [418, '{"from":"rule"}']),
  );
});

it('blocks as a failed connection would', async (t) => {
  const { page, addRule, served } = await start(t);
  const calls = (path) =>
    page.evaluate(`Promise.all([byFetch('${path}'), byXhr('${path}'), byXhr('${path}', { async: false })])`);
  const real = await calls('/cut');
  await addRule('block', { 'URL pattern': '/data', Method: 'get' });
  assert.deepEqual(await calls('/data'), real);
  assert.equal(served('/data').length, 2);
  assert.match(await page.evaluate(`byFetch('/data', { method: 'POST' })`), /server/);
});

it('delays, and lets the page abort or time out meanwhile', async (t) => {
  const { page, ui, addRule, served } = await start(t);
  const giveUp = (path) =>
    page.evaluate(`Promise.all([byFetch('${path}', { signal: AbortSignal.timeout(20) }),
    byXhr('${path}', { timeout: 20 }), byXhr('${path}', { during: (xhr) => xhr.abort() })])`);
  const real = await giveUp('/never');
  await addRule('delay', { 'URL pattern': '/data', 'Delay (ms)': '60000' });
  assert.deepEqual(await giveUp('/data'), real);
  assert.equal(served('/data').length, 2);
  await ui.fill('Delay (ms)', '30');
  assert.deepEqual(
    await page.evaluate(`Promise.all([byFetch('/data'), byXhr('/data')])`),
    await page.evaluate('first'),
  );
});

it('rewrites the headers and bodies of requests and responses', async (t) => {
  const echo = ({ headers }, response, body) =>
    reply(
      response,
      200,
      'text/plain',
      `${headers['x-added']} ${headers['x-dropped']} ${headers['x-kept']} ${body}`,
      { 'x-side': 'real' },
    );
  const { page, ui, addRule } = await start(t, { '/echo': echo });
  const calls = async () => {
    const responses =
      await page.evaluate(`{ const init = { method: 'POST', headers: { 'x-dropped': 'd', 'x-kept': 'k' }, body: 'old' };
      Promise.all([byFetch('/echo', init), byFetch(new Request('/echo', init)), byXhr('/echo', init), byXhr('/echo', { ...init, async: false })]) }`);
    return [
      ...new Set(responses.map((response) => response.replaceAll('"', '').split(',').slice(0, 3).join())),
    ];
  };
  await addRule('rewrite', { 'URL pattern': '/echo', 'Request headers': 'x-added: a\nx-dropped:' });
  assert.deepEqual(await calls(), ['200,real,a undefined k old']);
  await ui.fill('Request body', 'new');
  await ui.fill('Response headers', 'x-side: changed');
  assert.deepEqual(await calls(), ['200,changed,a undefined k new']);
  await ui.fill('Status', '202');
  await ui.fill('Response body', 'replaced');
  assert.deepEqual(await calls(), ['202,changed,replaced']);
  const last = (await recorded(page, 'http'))
    .slice(-4)
    .map(({ http }) => [http.requestBody.text, http.responseBody.text].join());
  assert.deepEqual(last, Array(4).fill('new,replaced'));
});

it('gives a mocked XHR back to the browser when it is opened again', async (t) => {
  const { page, addRule } = await start(t);
  await addRule('answer', { 'URL pattern': '/ruled', 'Response body': 'made' });
  const responses = await page.evaluate(async () => {
    const xhr = new XMLHttpRequest();
    const responses = [];
    for (const path of ['/ruled', '/data', '/ruled']) {
      xhr.open('GET', path);
      await new Promise((onload) => Object.assign(xhr, { onload }).send());
      responses.push(xhr.responseText);
    }
    return responses;
  });
  assert.deepEqual(responses, ['made', '{"from":"server"}', 'made']);
});

it('makes a rule from a row, marks it, and keeps it across a reload of that tab only', async (t) => {
  const { page, ui, openTab, context } = await start(t);
  await ui.row('/data');
  await ui.press('Make rule');
  await ui.sees(/1 rule active .*Respond to GET \/data with 200/);
  await ui.fill('Response body', 'edited');

  await page.reload();
  for (const response of await page.evaluate('first')) assert.match(response, /^200,real,"?edited/);
  await ui.press('1 rule active');
  await ui.tab('Network');
  await ui.rows('/data', '/data', 'rule/data', 'rule/data');

  await page.evaluate(`void open('/?child')`);
  const child = await (await context.waitForTarget((target) => target.url().endsWith('?child'))).page();
  for (const other of [child, await openTab()])
    assert.match(await until(() => other.evaluate('window.first?.then(String)')), /server.*server/);

  await page.bringToFront();
  await ui.tab('Rules');
  await ui.click('input', 'Enabled');
  assert.match(await page.evaluate(`byFetch('/data')`), /server/);
  await ui.press('Delete rule');
  assert.equal(await page.evaluate('sessionStorage.length'), 0);
});

it('follows the rules of a later page when it comes back from the back/forward cache', async (t) => {
  const { page, ui, site, addRule } = await start(t, { '/next': recordedPage() });
  if ((await page.browser().version()).startsWith('Headless'))
    return t.skip('The headless shell has no back/forward cache.');
  await addRule('answer', { 'URL pattern': '/data', Status: '418' });
  await page.evaluate(`addEventListener('pageshow', ({ persisted }) => (window.isRestored = persisted))`);
  await page.goto(`${site.url}/next`);
  await ui.open('Rules');
  await ui.click('input', 'Enabled');
  await page.goBack();
  await until(() => page.evaluate('window.isRestored'));
  assert.match(await page.evaluate(`byFetch('/data')`), /^200,real/);
});

it('keeps hand-made rules across a reload when a replay is too large to store', async (t) => {
  const { page, ui, addRule } = await start(t);
  await addRule('answer', { 'URL pattern': '/data', Status: '418' });
  await page.evaluate(`sessionStorage.filler = 'x'.repeat(5 * 2 ** 20 - 20_000)`);
  const events = [request({ responseBody: text('x'.repeat(40_000)) })];
  await ui.drop('report.json', JSON.stringify({ v: 1, events }));
  await ui.press('Replay');
  await ui.sees(/too large to survive a reload/, '.notice');
  assert.equal(await page.evaluate(`fetch('/api/cart').then(({ status }) => status)`), 200);
  await page.reload();
  assert.match(await page.evaluate(`byFetch('/data')`), /^418/);
});

it('costs nothing while there are no rules', async (t) => {
  const { page, site } = await visit(t, { '/': recordedPage(), '/data': json(200, {}) });
  await fetchAll(page, '/data');
  assert.deepEqual(
    site.requests.filter(({ url }) => url.includes('overlay')),
    [],
  );
});

it('makes a user’s failure happen again from their report, on another origin', async (t) => {
  const story = `(async () => [await byFetch('/job?token=secret'), await byXhr('/job?token=x'), await byFetch('/cut'),
    await byFetch(new Request('/pay', { method: 'POST', headers: { 'content-type': 'application/json' }, body: '{"query":"mutation Pay { id }"}' }))])()`;
  const states = ['queued', 'done'];
  const user = await visit(t, {
    '/': recordedPage({}, CLIENTS),
    '/data': json(200, { from: 'production' }),
    '/job': (...args) => json(200, { state: states.shift() })(...args),
    '/cut': (request) => request.socket.destroy(),
    '/pay': json(500, { error: 'declined' }),
  });
  const suffered = await user.page.evaluate(story);
  const report = { v: 1, events: await recorded(user.page) };

  const { page, ui, site, served } = await start(t, { '/cut': json(200, {}) });
  await ui.drop('report.json', JSON.stringify(report));
  await ui.press('Replay');
  await ui.sees(/Replaying 6 of 6 requests from report.json/);
  await page.reload();
  assert.match(await page.evaluate('first.then(String)'), /production.*production/);
  assert.deepEqual(
    await page.evaluate(story),
    suffered.map((seen) => seen.replace(user.site.url, site.url)),
  );
  assert.equal(served('/pay').length, 0);
});

it('keeps the steps in view during a replay, plays a socket, and uploads no failure', async (t) => {
  const connection = request({ api: 'websocket', url: 'wss://shop.example/live', status: 101 });
  const frame = { type: 'received', body: text('sold out') };
  const events = [
    event({
      source: 'click',
      message: 'click button "Pay"',
      extra: { target: { role: 'button', name: 'Pay' } },
    }),
    request({ status: 500, responseBody: text('declined') }),
    connection,
    event({ source: 'frame', parentId: connection.id, frame }),
  ];
  const { page, ui, site } = await start(t, {}, { upload: { url: '/reports' } });
  await ui.drop('report.json', JSON.stringify({ v: 1, events }));
  await ui.press('Replay');
  await ui.sees(/click button "Pay"/, '[aria-label="Steps to repeat"]');
  assert.match(await page.evaluate(`byFetch('/api/cart')`), /^500,,declined/);
  const heard = `new Promise((resolve) => (new WebSocket('/live').onmessage = ({ data }) => resolve(data)))`;
  assert.equal(await page.evaluate(heard), 'sold out');
  await page.evaluate('glowbug.flush()');
  assert.deepEqual(site.reports, []);
});

it('sends what a rule caused as context, never as a failure, also after a reload', async (t) => {
  const { page, site, addRule } = await start(t, {}, { upload: { url: '/reports' } });
  await addRule('answer', { 'URL pattern': '/ruled', Status: '500' });
  async function causeAndReport(name) {
    await page.evaluate(`byFetch('/ruled?${name}').then(() => glowbug.logger.err('${name}'))`);
    await page.evaluate(`glowbug.report('${name}')`);
    return site.reports.at(-1).events;
  }

  const first = await causeAndReport('first');
  assert.ok(first.some(({ http }) => http?.status === 500 && http.rule));
  assert.ok(first.some(({ message }) => message === 'first'));

  await page.evaluate(`byFetch('/ruled?unsent').then(() => (glowbug.logger.err('unsent'), glowbug.flush()))`);
  await page.reload();
  const second = await causeAndReport('second');
  assert.ok(second.some(({ message }) => message === 'unsent'));
  const failures = site.reports.flatMap(({ events }) => events).filter(({ priority }) => priority <= 3);
  assert.deepEqual(failures, []);
});

it('asks before it replays a response that holds script', async (t) => {
  const responseBody = text('<img src=x onerror="ran = true">');
  const report = JSON.stringify({ v: 1, events: [request({ responseBody })] });
  const { page, ui } = await start(t, { '/api/cart': json(200, 'real') });
  const cart = () => page.evaluate(`fetch('/api/cart').then((response) => response.text(), String)`);
  for (const [choice, expected] of [
    ['Block those', /Failed to fetch/],
    ['Trust and run it', /onerror/],
  ]) {
    const before = await cart();
    await ui.drop('report.json', report);
    await ui.press('Replay');
    await ui.sees(/has script in 1 response/);
    assert.equal(await cart(), before);
    await ui.press(choice);
    await ui.sees(/Replaying 1 of 1/);
    assert.match(await cart(), expected);
  }
});

import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { describe, test } from 'node:test';
import { recorded, storedText, uploaded, useBrowser } from '../../support/e2e.js';
import { reply } from '../../support/site.js';
import { pause, until } from '../../support/until.js';

const visit = useBrowser();
const REST = '/dist/glowbug.min.js';
const restSource = readFileSync(`.${REST}`, 'utf8');
const tag = (file, attributes = '') => `<script src="/dist/${file}" ${attributes}></script>`;
const LOADER = tag('glowbug.loader.min.js', 'data-upload="/reports"');
const serveRest = (_, response) => reply(response, 200, 'text/javascript', restSource);
const restRequests = (site) => site.requests.filter(({ url }) => url.startsWith(REST));
const messages = (events) => events.map(({ message }) => message);

/** A route for the rest that responds only after `release()`. */
function heldRest() {
  let release;
  const released = new Promise((resolve) => (release = resolve));
  return { release, route: (request, response) => released.then(() => serveRest(request, response)) };
}

const SHOP = `<body><label>Password <input type=password name=p></label><label><input type=checkbox> Gift</label>
  <button>Buy</button><button onclick="textContent = 'Bought'; buy()">Buy</button><script>
  async function buy() {
    const cart = { items: 1 };
    glowbug.logger.info('Buying', cart);
    console.warn('cart %o', cart);
    cart.items = 2;
    await (await fetch('/api?p=' + document.querySelector('input').value, { method: 'POST', body: '{"token":"abc"}' })).json();
    await new Promise((onload) => { const xhr = Object.assign(new XMLHttpRequest(), { onload }); xhr.open('GET', '/api'); xhr.send(); });
    history.pushState(null, '', '/done');
    window.isDone = true;
    null.total;
  }</script>`;

async function shop(t, head, routes = {}) {
  const api = (_, response) => reply(response, 200, 'application/json', '{"password":"x","n":1}');
  const started = await visit(
    t,
    { '/blank': '<p>', '/': head + SHOP, '/api': api, ...routes },
    { path: '/blank', allow: /total/ },
  );
  const { page, site } = started;
  await page.goto(site.url, { waitUntil: 'domcontentloaded' });
  await page.type('[type=password]', 'hunter2xyz');
  await page.click('[type=checkbox]');
  await page.click('button + button');
  await until(() => page.evaluate('window.isDone'));
  return started;
}

/** All of an event that does not depend on when and where it was recorded. */
function comparable(events, { url }) {
  const varying = /^(id|timestamp|tab|duration|timing|stack|frames|responseHeaders)$/;
  return JSON.parse(
    JSON.stringify(events, (key, value) => (varying.test(key) ? undefined : value)).replaceAll(url, ''),
  );
}

test('what happens before the rest arrives is recorded and reported as with the single file', async (t) => {
  const single = await shop(t, tag('glowbug.min.js', 'data-upload="/reports"'));
  const rest = heldRest();
  const { page, site } = await shop(t, LOADER, { [REST]: rest.route });
  assert.deepEqual(await page.evaluate('indexedDB.databases()'), [], 'nothing is stored yet');
  const releasedAt = Date.now();
  rest.release();

  const events = await recorded(page);
  assert.deepEqual(comparable(events, site), comparable(await recorded(single.page), single.site));
  assert.deepEqual(
    events.map(({ source }) => source),
    ['navigation', 'step', 'click', 'step', 'click', 'app', 'console', 'http', 'http', 'navigation', 'error'],
  );
  assert.equal(events[4].message, 'click button "Buy" (2)');
  assert.ok(events.every(({ timestamp }) => timestamp <= releasedAt));
  await until(() => site.reports.length);
  assert.doesNotMatch(JSON.stringify(site.reports) + (await storedText(page)), /hunter2|abc/);
});

test('calls that were made early take effect in their order', async (t) => {
  const rest = heldRest();
  const { page, site } = await visit(
    t,
    { '/blank': '<p>', '/': LOADER, [REST]: rest.route },
    { path: '/blank' },
  );
  await page.goto(site.url, { waitUntil: 'domcontentloaded' });
  await page.evaluate(`early = glowbug.logger; seen = [];
    early.info('cleared'); glowbug.clear();
    early.addWriter({ write: (event) => seen.push(event.message) }).info('first');
    glowbug.createLogger({ writers: [{ write: (event) => seen.push(event.message) }] }).info('own');
    reporting = glowbug.report('early'); 0`);
  rest.release();
  const id = await page.evaluate('reporting');
  await page.evaluate(`early.info('second')`);
  assert.deepEqual(await page.evaluate('seen'), ['first', 'own', 'Report: early', 'second']);
  assert.deepEqual([site.reports[0].id, messages(uploaded(site))], [id, ['first', 'Report: early']]);
  await page.evaluate('glowbug.open()');
  assert.ok(await page.$('glowbug-overlay'));
});

test('stop() before the rest arrives removes the patches at once, and what was logged is still stored', async (t) => {
  const rest = heldRest();
  const html = `<script>native = fetch</script>${LOADER}`;
  const { page, site } = await visit(
    t,
    { '/blank': '<p>', '/': html, [REST]: rest.route },
    { path: '/blank' },
  );
  await page.goto(site.url, { waitUntil: 'domcontentloaded' });
  assert.ok(
    await page.evaluate(
      `glowbug.logger.info('before'); stopping = glowbug.stop(); console.log('after'); fetch === native`,
    ),
  );
  rest.release();
  await page.evaluate('stopping');
  assert.ok(await page.evaluate('fetch === native'));
  const stored = await storedText(page);
  assert.deepEqual([stored.includes('before'), stored.includes('after')], [true, false]);
});

test('while the rest does not come the page works, the queue keeps to its limit, and it is tried again', async (t) => {
  const routes = { '/': LOADER, [REST]: (_, response) => response.writeHead(503).end() };
  const { page, site } = await visit(t, routes, { allow: /could not load the rest|queue was full/ });
  await page.evaluate(`glowbug.logger.addProcessor((event) => ({ ...event, extra: { seen: true } }));
    for (let n = 0; n < 2500; n++) glowbug.logger.info('line ' + n); glowbug.flush()`);
  await assert.rejects(page.evaluate('glowbug.report()'), /could not load the rest/);
  assert.equal(await page.evaluate(`fetch('/').then((response) => response.status)`), 200);

  site.routes[REST] = serveRest;
  await until(() => page.evaluate('indexedDB.databases().then((all) => all.length)'));
  const lines = await recorded(page, 'app');
  assert.ok(lines.length > 1990 && lines.length <= 2000, `${lines.length}`);
  assert.deepEqual([lines.at(-1).message, lines[0].extra], ['line 2499', { seen: true }]);
  await until(async () =>
    /oldest 50\d events were dropped/.test(messages(await recorded(page, 'glowbug')).join()),
  );
});

test('a bad config is printed when the rest arrives, and the patches are removed', async (t) => {
  const html = `<script>native = fetch; lines = []; console.error = (line) => lines.push(line)</script>${tag('glowbug.loader.min.js', `data-store='{"maxEvents":"many"}'`)}`;
  const { page } = await visit(t, html);
  assert.deepEqual(await recorded(page), []);
  assert.match(await page.evaluate('lines.join()'), /^Glowbug: config.store.maxEvents is "many"/);
  assert.ok(await page.evaluate('fetch === native'));
});

test('a loader that is not enabled fetches nothing, and can be started after consent', async (t) => {
  const { page, site } = await visit(t, tag('glowbug.loader.min.js', 'data-enabled="false"'));
  await pause(100);
  assert.deepEqual(restRequests(site), []);
  await page.evaluate(`glowbug = glowbug.init({}); glowbug.logger.info('allowed')`);
  assert.deepEqual(messages(await recorded(page, 'app')), ['allowed']);
});

describe('files of two versions', () => {
  const buildId = /ownBuildId = "([\w-]+)"|"([\w-]{8})";export\{\w+ as buildId/
    .exec(readFileSync('dist/glowbug.har.min.js', 'utf8'))
    .findLast(Boolean);
  const ofAnotherVersion = (file) => (_, response) =>
    reply(response, 200, 'text/javascript', readFileSync(`.${file}`, 'utf8').replaceAll(buildId, 'another1'));

  test('the loader says so, and takes the right file when that is served', async (t) => {
    const html = `<script>lines = []; console.error = (line) => lines.push(line)</script>${LOADER}`;
    const { page, site } = await visit(
      t,
      { '/': html, [REST]: ofAnotherVersion(REST) },
      { allow: /could not load|another version/ },
    );
    assert.match(await until(() => page.evaluate('lines[0]')), /another version than its loader/);
    site.routes[REST] = serveRest;
    await until(() => page.evaluate('glowbug.events().then(() => true, () => false)'));
    assert.equal((await recorded(page, 'navigation')).length, 1);
  });

  test('a late file is not used', async (t) => {
    const har = '/dist/glowbug.har.min.js';
    const { page } = await visit(t, { '/': LOADER, [har]: ofAnotherVersion(har) });
    await assert.rejects(page.evaluate('glowbug.har()'), /of another version of Glowbug/);
  });
});

describe('under a CSP with a nonce and Trusted Types', () => {
  const strict = (html) => (_, response) =>
    reply(response, 200, 'text/html', html, {
      'content-security-policy':
        "script-src 'nonce-abc'; require-trusted-types-for 'script'; trusted-types 'none'",
    });
  const loader = tag('glowbug.loader.min.js', 'nonce="abc"');
  const integrity = `sha384-${createHash('sha384').update(restSource).digest('base64')}`;
  const withTag = `${loader}<title>Shop</title>${tag('glowbug.min.js', `nonce="abc" async crossorigin integrity="${integrity}"`)}<p>`;

  test('the rest and the overlay load', async (t) => {
    const { page } = await visit(t, { '/': strict(loader) });
    await page.evaluate('glowbug.open()');
    assert.ok(await page.$('glowbug-overlay'));
    assert.deepEqual(await recorded(page, 'csp'), []);
  });

  test('a second tag with integrity is the only request for the rest', async (t) => {
    const { page, site } = await visit(t, { '/': strict(withTag) });
    assert.equal((await recorded(page, 'navigation')).length, 1);
    assert.equal(restRequests(site).length, 1);
  });

  test('a file that fails that check is not run by a retry either', async (t) => {
    const tampered = (_, response) =>
      reply(response, 200, 'text/javascript', `window.isTampered = true;${restSource}`);
    const { page, site } = await visit(
      t,
      { '/': strict(withTag), [REST]: tampered },
      { allow: /integrity|could not load/ },
    );
    await until(() => restRequests(site).length > 1);
    site.routes[REST] = serveRest;
    await until(() => page.evaluate('glowbug.events().then(() => true, () => false)'));
    assert.equal(await page.evaluate('window.isTampered'), undefined);
  });
});

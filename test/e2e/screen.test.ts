import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { gunzipSync, gzipSync } from 'node:zlib';
import { routesOf } from '../support/collector.js';
import { recordedPage, useBrowser } from '../support/e2e.js';
import { reply } from '../support/site.js';
import { pause, until } from '../support/until.js';
import {
  anError,
  anEvent,
  aReport,
  aRequest,
  CLI,
  collect,
  run,
  temporaryFolder,
  upload,
} from '../support/uploads.js';

// The headless shell has no back/forward cache.
const visit = useBrowser({ shell: false });
const glowbug = (...args) => run(process.execPath, [CLI, ...args]);
const unpack = (text) => String(gunzipSync(Buffer.from(text, 'base64')));
const textOf = ({ screen }) => [...screen.segments, ...Object.values(screen.styles)].map(unpack).join();
const pageWith = (body, screen = `{ unmask: ['.open'] }`, url = '/reports') =>
  recordedPage(
    `{ upload: { url: '${url}' }, capture: { screen: ${screen} }, user: () => window.user }`,
    body,
  );
const started = (page) => page.waitForFunction(`!/native code/.test(Element.prototype.attachShadow)`);
async function report(page, site) {
  const id = await page.evaluate('glowbug.report()');
  return site.reports.find((each) => each.id === id);
}
const playedPage = `(document.querySelector('glowbug-viewer, glowbug-overlay')?.shadowRoot ?? document)
  .querySelector('glowbug-player')?.shadowRoot.querySelector('iframe')?.contentDocument?.querySelector('iframe')?.contentDocument`;
const played = (page) => page.evaluate(`${playedPage}?.body?.innerText`);
const shows = (page, text) => until(async () => (await played(page))?.includes(text));

async function startCollector(t) {
  const data = temporaryFolder();
  const collector = await collect(data);
  t.after(() => collector.stop());
  return { ...routesOf(collector.url), data };
}

test('a page that does not ask for it fetches no screen recorder', async (t) => {
  const { page, site } = await visit(t, pageWith('', false));
  assert.equal((await report(page, site)).screen, undefined);
  assert.ok(!site.requests.some(({ url }) => url.includes('screen')));
});

test('only what is unmasked shows, in the snapshot and in later changes', async (t) => {
  const body = `<p title="LEAK" data-name="LEAK" style="background: url(/LEAK.png)">LEAK<!-- LEAK --></p><a href="/LEAK">a</a>
    <link rel="alternate" href="/LEAK"><link rel="canonical" href="/LEAK"><link rel="stylesheet" href="/missing.css">
    <img src="/LEAK.png" alt="LEAK"><input id="plain" value="LEAK"><textarea>LEAK</textarea><select><option>LEAK</select>
    <input type="submit" value="LEAK"><script>'LEAK'</script><div id="host"></div><iframe srcdoc="LEAK"></iframe>
    <div class="open">Welcome 4242 4242 4242 4242 <a href="/next?token=LEAK">b</a><input id="secret" type="password">
      <input type="hidden" value="LEAK"><input id="shown"><b data-glowbug-private>LEAK</b></div>`;
  const { page, site } = await visit(t, pageWith(body), { path: '/?password=LEAK', allow: /Failed to load/ });
  await started(page);
  await page.evaluate(`document.body.append(document.body.firstChild.cloneNode(true));
    document.querySelector('p').firstChild.data = 'LEAK'; document.querySelector('p').title = 'LEAK!';
    host.attachShadow({ mode: 'open' }).append('LEAK'); document.querySelector('b').append('LEAK')`);
  for (const field of ['#plain', '#secret', 'textarea']) await page.type(field, 'LEAK');
  await page.evaluate(`secret.type = 'text'`);
  await page.type('#secret', 'LEAK');
  await page.type('#shown', 'lantern');
  const text = textOf(await report(page, site));
  assert.deepEqual(text.match(/.{0,80}(LEA|4242 4242).{0,20}/g), null);
  assert.match(text, /Welcome[^]*lantern/);
  assert.match(text, /missing\.css/);
});

for (const [name, create, property] of [
  ['comment', 'new Comment()', 'data'],
  ['script', `Object.assign(document.createElement('script'), { type: 'text/plain' })`, 'src'],
])
  test(`a ${name} that is added and changed at once shows nothing, and costs no other change`, async (t) => {
    const { page, site } = await visit(t, pageWith('<p></p><b class="open">Before</b>'));
    await started(page);
    await page.evaluate(`document.querySelector('p').appendChild(${create}).${property} = 'LEAK';
      document.querySelector('b').append('After', new Comment())`);
    const text = textOf(await report(page, site));
    assert.doesNotMatch(text, /LEAK/);
    assert.match(text, /After/);
  });

test('a password stays hidden when the page replaces its field with a text field', async (t) => {
  const { page, site } = await visit(
    t,
    pageWith('<div class="open"><input id="secret" type="password"></div>'),
  );
  await started(page);
  await page.type('#secret', 'LEAK1');
  await page.evaluate(
    `secret.replaceWith(Object.assign(document.createElement('input'), { id: 'shown', value: secret.value }))`,
  );
  await page.focus('#shown');
  await page.keyboard.press('End');
  await page.keyboard.type('-horse');
  assert.doesNotMatch(textOf(await report(page, site)), /LEAK|horse/);
});

test('attributes keep what style sheets select on and no more, and the failure’s own row is current', async (t) => {
  const collector = await startCollector(t);
  const body = `<p data-testid="search"></p><p data-testid="LEAK"></p><p data-id="user-LEAK.pdf"></p><p data-tags="LEAK new"></p>
    <p data-tip="LEAK"></p><p data-late="wide" data-name="LEAK"></p><p data-testid="search" id="changed"></p><b class="open">Before</b>
    <style>[data-testid="search"] { order: 1 } [data-id^=user-][data-id$='.PDF' i] { order: 2 }
      [data-tags~="new"] { order: 3 } [data-tip] { order: 4 }</style>`;
  const { page } = await visit(t, pageWith(body, undefined, `${collector.url}/reports`));
  await started(page);
  await page.evaluate(`document.styleSheets[0].insertRule('[data-late=wide] { order: 5 }');
    changed.dataset.testid = 'LEAK'; document.querySelector('b').textContent = 'After'`);
  const orders = (root) =>
    page.evaluate(`[...${root}.querySelectorAll('p')].map((node) => getComputedStyle(node).order).join()`);
  assert.equal(await orders('document'), '1,0,2,3,4,5,0');
  const id = await page.evaluate('glowbug.report()');
  const screen = await (await fetch(`${collector.url}/api/screen?id=${id}`)).json();
  assert.doesNotMatch(textOf({ screen }), /LEAK/);

  const twins = ['First', 'Second'].map((message) => anError(message, [], { timestamp: screen.end }));
  await upload(collector.url, aReport(twins, { screen }));
  const cause = (await collector.list('causes')).find(({ title }) => title.includes('First'));
  await page.goto(`${collector.url}/#cause=${cause.id}`);
  await (await page.waitForSelector('::-p-aria([name="Screen"][role="tab"])')).click();
  await shows(page, 'After');
  await until(async () => (await orders(playedPage)) === '1,0,2,3,4,5,0');
  assert.match(await page.$eval('>>> li[aria-current=true]', (node) => node.innerText), /First/);
});

test('a failure’s page opens only a request from after the last step, and its labels are plain to read', async (t) => {
  const collector = await startCollector(t);
  const { page } = await visit(t, {}, { path: '' });
  async function show(title, events) {
    await upload(collector.url, aReport(events));
    const { id } = (await collector.list('causes')).find((cause) => cause.title.includes(title));
    await page.goto('about:blank');
    await page.goto(`${collector.url}/#cause=${id}`);
    await page.waitForSelector('.timeline');
  }
  const aStep = () =>
    anEvent({ source: 'navigation', message: 'load', extra: { type: 'load', url: 'https://shop.example/' } });
  const opened = async () => (await page.$$('.timeline details[open]')).length;
  await show('After', [aStep(), aRequest({ duration: 0 }), anError('After')]);
  assert.equal(await opened(), 1);
  await show('Before', [aStep(), aRequest({ duration: 0 }), aStep(), anError('Before')]);
  assert.equal(await opened(), 0);

  await show('502', [anEvent({ source: 'frame', frame: { type: 'sent' } }), aRequest({ status: 502 })]);
  assert.match(await page.$eval('.timeline', (node) => node.innerText), /socket/);
  const fits = (node) => node.offsetHeight < 30 && node.scrollWidth <= node.clientWidth + 1;
  assert.ok(await page.$eval('.body span', fits));
  assert.equal(
    await page.$eval('p a[download]', (node) => getComputedStyle(node).textDecorationLine),
    'underline',
  );
});

test('a recording crosses a page load, and ends at another user and at clear()', async (t) => {
  const { page, site } = await visit(t, {
    '/': pageWith('<p class="open">First'),
    '/two': pageWith('<p class="open">Second'),
  });
  await started(page);
  await page.goto(`${site.url}/two`);
  await started(page);
  const show = (id, text) =>
    page.evaluate(`user = { id: ${id} }; document.querySelector('p').textContent = '${text}'`);
  await show(1, 'Alice');
  assert.match(textOf(await report(page, site)), /First.*Second.*Alice/);
  await pause(5);
  await show(2, 'Robert');
  assert.deepEqual(textOf(await report(page, site)).match(/First|Second|Alice|Robert/g), ['Robert']);
  await page.evaluate(`document.querySelector('p').textContent = 'Leaving'`);
  site.routes['/two'] = pageWith('<p class="open">Carol').replace('<script>', '<script>user = { id: 3 };');
  await page.reload();
  await started(page);
  assert.deepEqual(textOf(await report(page, site)).match(/Alice|Robert|Leaving|Carol/g), ['Carol']);
  await show(3, 'Later');
  await page.evaluate('glowbug.clear()');
  assert.deepEqual(textOf(await report(page, site)).match(/Carol|Later/g), ['Later']);
});

test('a change of style is recorded without breaking a strict policy', async (t) => {
  const headers = { 'content-security-policy': "style-src 'none'; require-trusted-types-for 'script'" };
  const { page, site } = await visit(t, {
    '/': (_, response) => reply(response, 200, 'text/html', pageWith('<p>'), headers),
  });
  await started(page);
  for (const colour of ['red', 'teal']) await page.evaluate(`document.body.style.color = '${colour}'`);
  assert.match(textOf(await report(page, site)), /teal/);
});

test('a recording has the last 30 to 60 seconds, and nothing of a page that was left before', async (t) => {
  const clock = `<script>
    let skipped = Number(sessionStorage.skipped ?? 0), timers = [];
    const [realNow, realTimeout] = [Date.now, setTimeout];
    Date.now = () => realNow() + skipped;
    setTimeout = (run, ms) => ms > 10000 ? -timers.push({ run, due: Date.now() + ms }) : realTimeout(run, ms);
    function skip(seconds) {
      sessionStorage.skipped = skipped += seconds * 1000;
      for (const timer of timers.splice(0)) timer.due <= Date.now() ? timer.run() : timers.push(timer);
    }</script>`;
  const html = pageWith('<p class="open">').replace('<script>', `${clock}<script>`);
  const { page, site } = await visit(t, {
    '/': html,
    '/away': '<script>sessionStorage.skipped -= -40000</script>',
  });
  await started(page);
  const shown = async () =>
    textOf(await report(page, site))
      .match(/(?<=Second )\d+/g)
      ?.map(Number) ?? [];
  for (let second = 0; second <= 100; second += 10) {
    await page.evaluate(
      `skip(${second && 10}); document.querySelector('p').textContent = 'Second ${second}'`,
    );
    if (second < 80) continue;
    // Each text shows for 10 seconds.
    const seconds = await shown();
    assert.ok(
      seconds.includes(second - 30) && Math.min(...seconds) + 10 >= second - 60,
      `${second}: ${seconds}`,
    );
  }
  await page.evaluate('skip(30); skip(70)');
  assert.deepEqual(await shown(), [100]);
  await page.goto(`${site.url}/away`);
  await page.goto(site.url);
  await started(page);
  assert.deepEqual(await shown(), []);
});

test('a recording goes on after Back, with or without the back/forward cache', async (t) => {
  const { page, site } = await visit(t, {
    '/': pageWith('<p class="open">First'),
    '/two': pageWith('<p class="open">Second'),
  });
  await started(page);
  await page.goto(`${site.url}/two`);
  await started(page);
  await page.goBack();
  await started(page);
  await page.evaluate(`document.querySelector('p').append('Back')`);
  // The page that was left may hand over its recording a moment after this one is shown.
  const text = await until(async () => /.*Second.*/s.exec(textOf(await report(page, site)))?.[0]);
  assert.deepEqual(text.match(/First|Second|Back/g), ['First', 'Second', 'First', 'Back']);
});

test('the page still gets the errors of style methods, and the overlay’s styles are not recorded', async (t) => {
  const { page, site } = await visit(t, pageWith('<style>p { color: teal }</style>'));
  await started(page);
  const thrown = await page.evaluate(`[
    (sheet) => sheet.insertRule('::-moz-placeholder {}'), (sheet) => sheet.deleteRule(9), (sheet) => sheet.replaceSync(''),
    () => document.body.style.setProperty(),
  ].map((call) => { try { call(document.styleSheets[0]) } catch ({ name }) { return name } })`);
  assert.deepEqual(thrown, ['SyntaxError', 'IndexSizeError', 'NotAllowedError', 'TypeError']);
  await page.evaluate('glowbug.open()');
  assert.deepEqual(textOf(await report(page, site)).match(/teal|--mono/g), ['teal']);
});

test('a recording goes on after a burst of changes, and stops and says so if they keep coming', async (t) => {
  const { page, site } = await visit(t, pageWith('<p class="open"></p><div hidden>'), {
    allow: /changes too much/,
  });
  await started(page);
  const burst = () =>
    page.evaluate(`for (let count = 0; count < 12000; count++) document.body.lastChild.id = count`);
  await burst();
  await page.evaluate(`document.querySelector('p').append('Drawn')`);
  const first = await report(page, site);
  assert.deepEqual([first.screen.stopped, /Drawn/.test(textOf(first))], [undefined, true]);
  for (let count = 0; count < 5; count++) await burst();
  await page.evaluate(`document.querySelector('p').append('Late')`);
  const second = await report(page, site);
  assert.deepEqual(
    [
      second.screen.stopped,
      textOf(second)
        .match(/Drawn|Late/g)
        .pop(),
    ],
    ['busy', 'Drawn'],
  );
});

test('a recording that the server finds too large does not hold back its report', async (t) => {
  const received = [];
  const picky = (_, response, body) => {
    const upload = JSON.parse(body);
    if (!upload.screen) received.push(upload.note);
    response.writeHead(upload.screen ? 413 : 204).end();
  };
  const { page } = await visit(
    t,
    { '/': pageWith('<p>'), '/reports': picky },
    { allow: /recording was dropped/ },
  );
  await page.evaluate(`glowbug.report('Hello')`);
  assert.deepEqual(received, ['Hello']);
});

test('a failure’s page explains it and plays it, and so does the overlay, until it is deleted', async (t) => {
  const collector = await startCollector(t);
  const body = `<style>p { color: rgb(1, 2, 3) }</style><p class="open" style="width: 77px">Before</p><button onclick="load()">Load</button><script>
    async function load() {
      for (let count = 0; count < 12; count++) glowbug.logger.info('Row ' + 'abcdefghijkl'[count]);
      document.querySelector('p').textContent = 'Loading';
      (await (await fetch('/posts')).json()).map((post) => post.tags.join());
    }</script>`;
  const { page, site } = await visit(
    t,
    {
      '/': pageWith(body, undefined, `${collector.url}/reports`),
      '/strict': (_, response) =>
        reply(response, 200, 'text/html', recordedPage(), { 'content-security-policy': "style-src 'none'" }),
      '/posts': (_, response) => reply(response, 200, 'application/json', '[{"tags":["a"]},{"tags":null}]'),
    },
    { allow: /reading 'join'|inline style/ },
  );
  await started(page);
  await pause(300);
  await page.click('button');
  const { id } = await until(async () => (await collector.list('reports'))[0]);
  const refusals = [];
  page.on('console', (message) => /inline style/.test(message.text()) && refusals.push(message.text()));
  await page.goto(`${collector.url}/#cause=${(await collector.list('causes'))[0].id}`);
  assert.match(await (await page.waitForSelector('mark')).evaluate((node) => node.innerText), /"tags": null/);
  const timeline = () => page.$eval('.timeline', (node) => node.innerText);
  assert.match(await timeline(), /click[^]*\/posts 200[^]*join/);
  assert.doesNotMatch(await timeline(), /Row a/);
  await page.click('p.detail button');
  await until(async () => /Row a/.test(await timeline()));
  assert.match(
    await page.$eval('.timeline .headers', (node) => node.textContent),
    /content-type: application\/json/,
  );

  await page.click('::-p-aria([name="Screen"][role="tab"])');
  await shows(page, 'Loading');
  assert.equal(
    await page.evaluate(`getComputedStyle(${playedPage}.querySelector('p')).color`),
    'rgb(1, 2, 3)',
  );
  await (await page.$('>>> input[type=range]')).press('Home');
  await shows(page, 'Before');
  await page.click('>>> .play');
  await shows(page, 'Loading');
  await page.click('>>> li.request button:last-child');
  await until(() => page.$('>>> .details'));
  await page.click('::-p-aria([name="Screen"][role="tab"])');
  await shows(page, 'Loading');

  assert.deepEqual(refusals, []);
  const file = join(temporaryFolder(), 'report.json');
  writeFileSync(
    file,
    (await glowbug('export', '--data', collector.data, '--report', id, '--format', 'json')).stdout,
  );
  await page.goto(`${site.url}/strict`);
  await page.evaluate('glowbug.open()');
  await (await page.$('>>> input[type=file]')).uploadFile(file);
  await (await page.waitForSelector('::-p-aria([name="Screen"][role="tab"])')).click();
  await shows(page, 'Loading');
  const look = `((({ color, width }) => [color, width]))(getComputedStyle(${playedPage}.querySelector('p')))`;
  assert.deepEqual(await page.evaluate(look), ['rgb(1, 2, 3)', '77px']);

  await collector.change('DELETE', 'report', { id });
  assert.equal((await fetch(`${collector.url}/api/screen?id=${id}`)).status, 404);
});

test('the player runs no script, and fetches only when it is asked to', async (t) => {
  const collector = await startCollector(t);
  const { page, site } = await visit(t, {}, { path: '', allow: /Content Security Policy|sandboxed/ });
  let nextId = 1;
  const node = (tagName, attributes, ...childNodes) => ({
    type: 2,
    id: nextId++,
    tagName,
    attributes,
    childNodes,
  });
  const text = (textContent) => ({ type: 3, id: nextId++, textContent });
  const words = text('Before');
  const body = node(
    'body',
    {},
    words,
    node('script', {}, text('top.ran = 1')),
    node('img', { src: `${site.url}/picture`, onerror: 'top.ran = 1' }),
    node('iframe', { src: `${site.url}/frame` }),
    node('link', { rel: 'prefetch', href: `${site.url}/link` }),
    node('style', {}, text(`body { background: url(${site.url}/background) }`)),
  );
  const timestamp = Date.now();
  const events = [
    { type: 4, timestamp, data: { width: 400, height: 300 } },
    {
      type: 2,
      timestamp,
      data: {
        node: { type: 0, id: 99, childNodes: [node('html', {}, node('head', {}), body)] },
        initialOffset: {},
      },
    },
    // The player opens with what the failure drew.
    {
      type: 3,
      timestamp: timestamp + 50,
      data: { source: 0, texts: [{ id: words.id, value: 'Played' }], adds: [], removes: [], attributes: [] },
    },
  ];
  const screen = {
    v: 1,
    end: timestamp + 100,
    segments: [gzipSync(JSON.stringify(events)).toString('base64')],
    styles: {},
  };
  await upload(collector.url, aReport([{ ...anError(), timestamp: timestamp + 20 }], { id: 'R-1', screen }));
  await page.goto(`${collector.url}/#report=R-1`);
  await (await page.waitForSelector('::-p-aria([name="Screen"][role="tab"])')).click();
  await shows(page, 'Played');
  await pause(200);
  assert.deepEqual(site.requests, []);
  await page.click('>>> input[type=checkbox]');
  await until(() => site.requests.length >= 2);
  assert.deepEqual([...new Set(site.requests.map(({ url }) => url))].sort(), ['/background', '/picture']);
  assert.equal(await page.evaluate('window.ran'), undefined);
});

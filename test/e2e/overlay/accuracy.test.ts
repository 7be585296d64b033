// The overlay shows what is so, and does what it says.
import assert from 'node:assert/strict';
import { it } from 'node:test';
import { loggerFor, serverLogs } from '../../../src/node/index.js';
import { recorded, recordedPage, uploaded, useBrowser } from '../../support/e2e.js';
import { until } from '../../support/until.js';
import { request, text } from '../../unit/overlay/samples.js';
import { drive, fetchAll, json, WIDE } from './driver.js';

const visit = useBrowser(WIDE);
const sendLogs = serverLogs({ authorize: () => true });
const post = (body, type = 'application/json') => ({
  method: 'POST',
  body,
  headers: { 'content-type': type },
});
const FORM = 'application/x-www-form-urlencoded';
const statusOf = (page, path = '/ok') => page.evaluate(`fetch('${path}').then(({ status }) => status)`);
/** The overlay says "Sent" at the headers, and the request is recorded when its body has ended. */
const recordedRequest = (page, index) => until(async () => (await recorded(page, 'http'))[index]?.http);

async function start(t, { config = {}, body = '', panel = 'Network' } = {}) {
  const visited = await visit(t, {
    '/': recordedPage(config, body),
    '/next': recordedPage(config),
    '/ok': json(200, {}, { 'cache-control': 'max-age=600' }),
    '/broken': json(500, {}),
    '/person': json(200, '{"name":"Jos\\u00e9","flag":"--gap"}'),
    '/graphql': (request, response) =>
      sendLogs(request, response, () => {
        loggerFor(request).info('Resolver ran');
        json(200, { errors: [{ message: 'No cart' }] })(request, response);
      }),
  });
  const { page, site } = visited;
  const ui = drive(page);
  await ui.open(panel);
  async function addRule(pattern, status) {
    await ui.tab('Rules');
    await ui.press('Add rule');
    await ui.fill('URL pattern', pattern);
    await ui.fill('Status', status);
  }
  async function run(command) {
    await ui.fill('Command line', command);
    await page.keyboard.press('Enter');
  }
  return { ...visited, ui, addRule, run, served: (path) => site.requests.filter(({ url }) => url === path) };
}

it('finds text as it is shown, and not only as it was encoded', async (t) => {
  const { page, ui } = await start(t);
  await fetchAll(page, ['/ok', post('to=a%40example.com&city=New+York&who=Zo%C3%AB', FORM)], '/person');
  for (const [query, path] of [
    ['a@example.com', '/ok'],
    ['José', '/person'],
    ['"New York" Zoë', '/ok'],
    ['--gap', '/person'],
  ]) {
    await ui.fill('Filter requests', query);
    await ui.rows(path);
  }
  await ui.row('/person');
  await ui.fill('Find in body', 'José');
  await ui.sees(/1 of 1/, '.details');
});

it('gets server logs, failures and paused rows back from its own HAR', async (t) => {
  const { page, ui } = await start(t);
  await ui.press('Pause');
  await fetchAll(page, ['/graphql', post('{"query":"query Cart { id }"}')]);
  await until(async () => (await recorded(page, 'server')).length);
  const { bytes } = await ui.saved('Export HAR');
  await ui.press('Clear');
  assert.ok((await recorded(page, 'server')).length);
  await ui.press('Delete record');
  await ui.drop('again.har', String(bytes));
  await ui.sees(/Cart/, '.request:is(.tone-warn, .tone-error)');
  await ui.row('/graphql');
  await ui.tab('Server');
  await ui.sees(/Resolver ran/, '.server');
});

it('resends past the cache, names refused headers, and says when a rule responded', async (t) => {
  const { page, ui, served, addRule } = await start(t);
  await fetchAll(page, '/ok');
  await ui.row('/ok');
  await ui.press('Edit and resend');
  await ui.fill('Headers', 'x-try: 2\ncookie: a=1\nuser-agent: Other');
  await page.keyboard.press('Escape');
  await ui.row('/ok');
  await ui.press('Send');
  await ui.sees(/Sent.* does not let a page set cookie, user-agent/, '.notice');
  assert.equal(served('/ok')[1].headers['x-try'], '2');
  assert.deepEqual((await recordedRequest(page, 1)).requestHeaders, [['x-try', '2']]);

  await addRule('/ok', '418');
  await ui.tab('Network');
  await ui.press('Edit and resend');
  await ui.press('Send');
  await ui.sees(/Not sent. A rule responded with 418/, '.notice');
});

it('keeps a secret masked that is resent under an ordinary name', async (t) => {
  const { page, ui, served } = await start(t, { body: '<input type="password">' });
  await page.type('input', 'hunter-two');
  await fetchAll(page, ['/ok', post('p=hunter-two', FORM)]);
  await page.evaluate('glowbug.flush()');
  await page.reload();
  await ui.open();
  await ui.row('/ok');
  await ui.press('Edit and resend');
  await ui.fill('Masked: p', 'hunter-two');
  await ui.press('Send');
  await ui.sees(/Sent/, '.notice');
  assert.equal(String(served('/ok')[1].body), 'p=hunter-two');
  await recordedRequest(page, 1);
  assert.doesNotMatch(JSON.stringify(await recorded(page)), /hunter-two/);
});

it('goes on with a replay across page loads, until it is restarted', async (t) => {
  const { page, ui } = await start(t);
  const events = [200, 500].map((status) => request({ status, responseBody: text('{}') }));
  await ui.drop('report.json', JSON.stringify({ v: 1, events }));
  await ui.press('Replay');
  assert.equal(await statusOf(page, '/api/cart'), 200);
  await page.reload();
  assert.equal(await statusOf(page, '/api/cart'), 500);
  await ui.open('Rules');
  await ui.press('Restart');
  assert.equal(await statusOf(page, '/api/cart'), 200);
});

it('has one set of rules in frames and after going back', async (t) => {
  const { page, ui, addRule, site } = await start(t, { body: '<iframe src="/next"></iframe>' });
  const frame = page.frames()[1];
  await addRule('/ok', '418');
  await until(async () => (await statusOf(frame)) === 418);
  await ui.click('input', 'Enabled');
  await until(async () => (await statusOf(frame)) === 200);
  await ui.click('input', 'Enabled');

  await page.evaluate(`document.querySelector('iframe').remove()`);
  await page.goto(`${site.url}/next`);
  await ui.open('Rules');
  await ui.click('input', 'Enabled');
  await page.goBack();
  assert.equal(await statusOf(page), 200);
});

it('uploads no failure that a rule caused, and real ones again once it is off', async (t) => {
  const { page, ui, addRule, site } = await start(t, { config: { upload: { url: '/reports' } } });
  await addRule('/ok', '500');
  await fetchAll(page, '/ok');
  await ui.click('input', 'Enabled');
  await fetchAll(page, '/broken');
  await page.evaluate('glowbug.flush()');
  await until(() => site.reports.length);
  const failures = uploaded(site).filter(({ priority }) => priority <= 3);
  assert.deepEqual(
    failures.map(({ http }) => new URL(http.url).pathname),
    ['/broken'],
  );
});

it('deletes one rule on a double click, and can undo that', async (t) => {
  const { ui, addRule } = await start(t);
  await addRule('/one', '200');
  await addRule('/two', '200');
  await (await ui.find('button', 'Delete rule')).click({ count: 2 });
  await ui.sees(/^[^|]*\/one[^|]*$/, '.rule .subject');
  await ui.press('Undo');
  await ui.sees(/two.*one/, '.rule .subject');
});

it('keeps a half-typed command, an expanded result and an element’s events across panels', async (t) => {
  const body = '<p style="width:100px;height:40px;padding:12px;transform:scale(.5)">Box</p>';
  const { page, ui, run } = await start(t, { panel: 'Console', body });
  await run('$0');
  await ui.sees(/^<body>$/, '.result');
  await run('Promise.resolve(new Map([[{ id: 1 }, new ArrayBuffer(2)]]))');
  await ui.click('summary', 'Promise');
  await ui.click('summary', 'fulfilled');
  await ui.fill('Command line', 'half');
  await ui.tab('Inspect');
  await ui.fill('Find by CSS selector', 'p');
  await page.keyboard.press('Enter');
  await ui.sees(/100 × 40/, '.side');
  await ui.tab('Events');
  await ui.tab('Console');
  await page.click('p');
  await ui.sees(/key: \{…\}, value: ArrayBuffer\(2\)/, '.result');
  assert.equal(await ui.read((root) => root.querySelector('textarea').value), 'half');
  await ui.tab('Inspect');
  await ui.sees(/click <p>/, '.side');
});

it('warns before it overwrites an entry that the page has changed', async (t) => {
  const { page, ui } = await start(t, {
    panel: 'Storage',
    body: '<script>localStorage.cart = "old"</script>',
  });
  await ui.row('cart');
  await page.evaluate('localStorage.cart = "new"');
  await ui.press('Save');
  await ui.sees(/changed this entry to "new"/);
  assert.equal(await page.evaluate('localStorage.cart'), 'new');
  await ui.press('Save');
  await until(() => page.evaluate('localStorage.cart === "old"'));
});

it('lets the end of a long page scroll above the dock', async (t) => {
  const { page, ui } = await start(t, { body: '<div style="height:3000px"></div><p>End</p>' });
  const end = await page.evaluate(
    `scrollTo(0, 1e5), document.querySelector('p').getBoundingClientRect().bottom`,
  );
  assert.ok(end <= (await ui.read((root) => root.querySelector('.dock').getBoundingClientRect().top)));
});

const PHONE = { width: 390, height: 800, isMobile: true, hasTouch: true };
const VIEWPORT_TAG = '<meta name="viewport" content="width=device-width,initial-scale=1">';

for (const [name, body, zoom] of [
  ['has no viewport tag', '<p>Text</p>'],
  ['is too wide', `${VIEWPORT_TAG}<div style="width:700px;height:2000px">Text</div>`],
  ['is zoomed in', `${VIEWPORT_TAG}<p>Text</p>`, 2],
]) {
  it(`fits the screen of a phone whose page ${name}`, async (t) => {
    const { page, site } = await visit(
      t,
      { '/': recordedPage({}, body), '/ok': json(200, {}) },
      { path: '' },
    );
    await page.setViewport(PHONE);
    await page.goto(site.url);
    await fetchAll(page, '/ok');
    const ui = drive(page);
    await ui.open();
    if (zoom)
      await (await page.createCDPSession()).send('Emulation.setPageScaleFactor', { pageScaleFactor: zoom });
    const fits = (root) => {
      const dock = root.querySelector('.dock');
      const { left, right, bottom } = dock.getBoundingClientRect();
      const { offsetLeft, offsetTop, width, height } = visualViewport;
      const gaps = [
        left - offsetLeft,
        right - offsetLeft - width,
        bottom - offsetTop - height,
        dock.offsetWidth - 390,
      ];
      return gaps.every((gap) => Math.abs(gap) < 2) && !root.querySelector('.when-wide').offsetWidth;
    };
    await until(() => ui.read(fits));
  });
}

it('says that it cannot load while offline, and still takes a report', async (t) => {
  const { page, site } = await visit(t, recordedPage({ upload: { url: '/reports' } }), {
    allow: /import|fetch/i,
  });
  await page.setOfflineMode(true);
  const messages = [];
  page.on('dialog', (dialog) => (messages.push(dialog.message()), dialog.accept('No signal')));
  await page.evaluate('glowbug.open()');
  assert.match(messages[0], /could not load/);
  await page.setOfflineMode(false);
  await until(() => site.reports.some(({ note }) => note === 'No signal'));
});

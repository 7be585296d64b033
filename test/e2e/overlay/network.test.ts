import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { it } from 'node:test';
import { promisify } from 'node:util';
import validate from 'har-validator';
import { findOnPath } from '../../support/browsers.js';
import { recordedPage, useBrowser } from '../../support/e2e.js';
import { reply } from '../../support/site.js';
import { until } from '../../support/until.js';
import { drive, fetchAll, json, WIDE } from './driver.js';

const visit = useBrowser(WIDE);
const PIXEL = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP4z8DwHwAFAAH/VscvDQAAAABJRU5ErkJggg==',
  'base64',
);
const post = (body, headers = {}) => ({
  method: 'POST',
  body,
  headers: { 'content-type': 'application/json', ...headers },
});

async function start(t, routes = {}, config = {}) {
  const visited = await visit(t, {
    '/': recordedPage(config),
    '/ok': json(200, { fruit: 'quince' }, { 'x-served-by': 'oak' }),
    '/broken': json(500, { error: 'out of stock' }),
    ...routes,
  });
  const ui = drive(visited.page);
  await ui.open();
  return { ...visited, ui };
}

it('shows a request while it is pending, then its outcome, with a marker at each page load', async (t) => {
  let release;
  const { page, ui } = await start(t, {
    '/slow': (_request, response) => (release = () => reply(response, 200, 'text/plain', 'done')),
  });
  await page.evaluate(`void fetch('/slow').then((response) => response.text())`);
  await fetchAll(page, '/broken');
  await ui.sees(/pending GET \/slow .* \| 500 GET \/broken json 24 B [\d.]+ ms$/, '[role=row]');
  await ui.sees(/\/broken/, '.tone-error');
  (await until(() => release))();
  await ui.sees(/200 GET \/slow text 4 B .* \| 500 GET \/broken/, '[role=row]');
  const widths = await ui.read((root) => [...root.querySelectorAll('.span')].map((bar) => bar.offsetWidth));
  assert.ok(widths[0] >= widths[1] && widths[1] > 0, `${widths}`);

  await page.evaluate('glowbug.flush()');
  await page.reload();
  await fetchAll(page, '/ok');
  await ui.shortcut();
  await ui.sees(/Page load .*\/slow .*\/broken .*Page load .*\/ok/, '[role=grid]');
});

it('filters by text in bodies and headers, method, status, type and tab', async (t) => {
  const { page, ui, openTab } = await start(t, { '/page': '<p>Hello' });
  await fetchAll(page, '/ok', ['/broken', post('{"size":"xxl"}')], '/page');
  for (const [query, ...paths] of [
    ['QUINCE', '/ok'],
    ['xxl', '/broken'],
    ['served-by oak', '/ok'],
    ['-broken', '/ok', '/page'],
    ['nowhere'],
    ['', '/ok', '/broken', '/page'],
  ]) {
    await ui.fill('Filter requests', query);
    await ui.rows(...paths);
  }
  for (const [label, value, path] of [
    ['Method', 'POST', '/broken'],
    ['Status', '5xx', '/broken'],
    ['Type', 'html', '/page'],
  ]) {
    await ui.choose(label, value);
    await ui.rows(path);
    await ui.sees(/1 of 3 requests/);
    await ui.choose(label, '');
  }

  const other = await openTab();
  await fetchAll(other, '/ok?from=other');
  await other.evaluate('glowbug.flush()');
  await page.bringToFront();
  await ui.choose('Browser tab', 'other');
  await ui.rows('/ok?from=other');
  await ui.choose('Browser tab', 'this');
  await ui.rows('/ok', '/broken', '/page');
});

it('shows a URL decoded, and finds it so', async (t) => {
  const { page, ui } = await start(t);
  await fetchAll(page, '/ok', '/ok?Zo%C3%AB%5B1%5D=a%26b');
  await ui.fill('Filter requests', 'Zoë[1]=a%26b');
  await ui.sees(/^\/ok\?Zoë\[1\]=a%26b$/, '.request:not(.head) .url');
});

it('pauses, removes a row for good, and clears', async (t) => {
  const { page, ui } = await start(t);
  await fetchAll(page, '/ok?1');
  await ui.rows('/ok?1');
  await ui.press('Pause');
  await fetchAll(page, '/ok?2', '/broken');
  await ui.sees(/^Console 1$/, '[role=tab]:nth-child(2)');
  await ui.rows('/ok?1');
  await ui.press('Pause');
  await ui.rows('/ok?1', '/ok?2', '/broken');

  await ui.row('/ok?2');
  await ui.press('Remove row');
  await ui.rows('/ok?1', '/broken');
  await page.evaluate('glowbug.flush()');
  await page.reload();
  await ui.open();
  await ui.rows('/ok?1', '/broken');

  await ui.press('Clear');
  await ui.press('Delete record');
  await ui.sees(/No requests yet/);
  assert.deepEqual(await page.evaluate('glowbug.events()'), []);
});

it('shows Post, Response, Headers and Timing, with the settings of the call', async (t) => {
  const { page, ui } = await start(t, {
    '/order': json(201, '{"id":12345678901234567890,"lines":[{"sku":"mug"}]}', {
      'server-timing': 'db;dur=12;desc="Orders"',
    }),
  });
  await page.evaluate(async () => {
    const xhr = Object.assign(new XMLHttpRequest(), { timeout: 54321 });
    xhr.open('POST', '/order?coupon=a%20b');
    await new Promise((onload) =>
      Object.assign(xhr, { onload }).send(new URLSearchParams({ name: 'Zoë', password: 'hunter2' })),
    );
  });
  await ui.row('/order');
  await ui.sees(/id: 12345678901234567890 lines: .* sku: "mug"/, '.details');
  await ui.tab('Post');
  await ui.sees(/Query coupon a b Body name Zoë password \[masked\] .*looked secret/, '.details');
  await ui.tab('Headers');
  await ui.sees(
    /201 Created .*Response headers .*application\/json .*Request headers .*urlencoded.* XMLHttpRequest settings .*timeout 54321 .*never sees Set-Cookie/,
    '.details',
  );
  await ui.tab('Timing');
  await ui.sees(/Waiting [\d.]+ m?s .*Total .*On the server Orders 12 ms/, '.details');
});

it('shows XML, an image and hex, points at a fault in JSON, and says why a body is short', async (t) => {
  const { page, ui } = await start(
    t,
    {
      '/feed': (_request, response) => reply(response, 200, 'text/xml', '<a><b>1</b></a>'),
      '/pixel': (_request, response) => reply(response, 200, 'image/png', PIXEL),
      '/warning': json(200, '{"left":\n<b>Warning</b>'),
      '/long': json(
        200,
        Array.from({ length: 100 }, (_, id) => ({ id })),
      ),
      '/cut': (request) => request.socket.destroy(),
    },
    { capture: { maxBodyBytes: 200 } },
  );
  await fetchAll(page, '/feed', '/pixel', '/warning', '/long', '/cut');
  await ui.row('/feed');
  assert.equal(await (await ui.find('pre')).evaluate((pre) => pre.textContent), '<a>\n  <b>1</b>\n</a>');
  await ui.row('/pixel');
  await ui.sees(/1 × 1/);
  assert.deepEqual(
    await ui.read((root) => [...root.querySelector('canvas').getContext('2d').getImageData(0, 0, 1, 1).data]),
    [255, 0, 0, 255],
  );
  await ui.press('Hex');
  await ui.sees(/^00000000 89 50 4e 47 .*\.PNG/, 'pre');
  assert.deepEqual(await ui.saved('Save body'), { file: 'pixel.png', bytes: PIXEL });
  await ui.row('/warning');
  await ui.sees(/not valid JSON. Line 2, column 1: expected a value, found "<"/);
  await ui.sees(/^<$/, 'mark');
  await ui.row('/long');
  await ui.sees(/id: 3 .*Only the start of this 991 B body was kept/, '.details');
  await ui.row('/cut');
  await ui.sees(/The request failed .*Browsers do not tell a page why/, '.details');
});

it('finds text anywhere in a long body, and copies the body', async (t) => {
  const body = JSON.stringify({ first: 'needle', filler: 'x'.repeat(100_000), last: 'Needle!' });
  const { page, ui, context, site } = await start(t, { '/long': json(200, body) });
  await context.overridePermissions(site.url, ['clipboard-read', 'clipboard-sanitized-write']);
  await fetchAll(page, '/long');
  await ui.row('/long');
  await ui.fill('Find in body', 'needle');
  await ui.sees(/1 of 2/);
  await page.keyboard.press('Enter');
  await ui.sees(/^Needle$/, 'mark.current');
  assert.ok(await (await ui.find('mark.current')).isIntersectingViewport());

  // As over plain HTTP, where there is no navigator.clipboard.
  await page.evaluate(`window.realClipboard = navigator.clipboard; delete Navigator.prototype.clipboard`);
  await ui.press('Copy body');
  await ui.sees(/Copied/);
  assert.equal(await page.evaluate('realClipboard.readText()'), body);
});

it(
  'copies a cURL command and a fetch call that send the same request',
  { skip: !findOnPath('curl') && 'needs curl' },
  async (t) => {
    const { page, ui, context, site } = await start(t);
    await context.overridePermissions(site.url, ['clipboard-read', 'clipboard-sanitized-write']);
    await fetchAll(page, [
      '/ok?a[]=1',
      { ...post(`{"note":\t"it's $(echo no) \`echo no\` é"}\r\n`, { 'x-note': `'"$HOME` }), method: 'PUT' },
    ]);
    await ui.row('/ok');
    const copied = async (name, start) => {
      await ui.press(name);
      return until(async () => start.exec(await page.evaluate('navigator.clipboard.readText()'))?.input);
    };
    await promisify(execFile)('sh', ['-c', await copied('Copy as cURL', /curl/)], {
      env: { PATH: process.env.PATH },
    });
    await page.evaluate(`(async () => { ${await copied('Copy as fetch', /^await fetch/)} })()`);
    const [original, ...repeats] = site.requests
      .filter(({ url }) => url.startsWith('/ok'))
      .map(({ method, url, headers, body }) => [
        method,
        url,
        headers['x-note'],
        headers['content-type'],
        `${body}`,
      ]);
    assert.deepEqual(repeats, [original, original]);
  },
);

it('edits and resends, and asks for masked values instead of sending the mask', async (t) => {
  const { page, ui, site } = await start(t);
  await fetchAll(page, ['/ok', post('{"password":"old","size":1}', { authorization: 'Bearer old-token' })]);
  await ui.row('/ok');
  await ui.press('Edit and resend');
  await ui.fill('URL', `${site.url}/ok?again`);
  await ui.fill('Body', '{"password":"[masked]","size":2}');
  await ui.fill('Masked: password', 'new"one');
  await ui.press('Send');
  await ui.fill('Masked: authorization', 'new-token');
  await ui.press('Send');
  await ui.rows('/ok', '/ok?again');
  await ui.sees(/The response was 200/);
  await ui.sees(/^200 POST \/ok\?again$/, '.details .subject');
  const resent = site.requests.filter(({ url }) => url === '/ok?again');
  assert.deepEqual(
    resent.map(({ body }) => JSON.parse(body)),
    [{ password: 'new"one', size: 2 }],
  );
  assert.match(resent[0].headers.authorization, /^(Bearer )?new-token$/);
});

it('lists the messages of a socket', async (t) => {
  const { page, ui, site } = await start(t);
  site.server.on('upgrade', (request, socket) => {
    const accept = createHash('sha1')
      .update(`${request.headers['sec-websocket-key']}258EAFA5-E914-47DA-95CA-C5AB0DC85B11`)
      .digest('base64');
    socket.write(
      `HTTP/1.1 101 Switching Protocols\r\nUpgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Accept: ${accept}\r\n\r\n`,
    );
    socket
      .once('data', () => socket.write(Buffer.from('\x81\x0b{"pong":42}', 'latin1')))
      .on('error', () => {})
      .on('end', () => socket.destroy());
  });
  await page.evaluate(
    `const socket = new WebSocket('ws://' + location.host + '/live'); socket.onopen = () => socket.send('ping')`,
  );
  await ui.rows('/live');
  await ui.row('/live');
  await ui.sees(/^sent ping 4 B .* \| received \{"pong":42\}/, '.frame');
  await ui.click('.frame', 'pong');
  await ui.sees(/pong: 42/, '.below');
});

it('exports HAR that validates, with hidden rows too', async (t) => {
  const { page, ui } = await start(t);
  await fetchAll(page, '/ok', ['/broken', post('{}')]);
  await ui.sees(/200 GET .* 500 POST/);
  await ui.row('/ok');
  await ui.press('Remove row');
  await ui.rows('/broken');
  const { file, bytes } = await ui.saved('Export HAR');
  assert.match(file, /^glowbug-.*\.har$/);
  const { log } = await validate.har(JSON.parse(bytes));
  assert.deepEqual(
    log.entries.map(({ response }) => response.content.text),
    ['{"fruit":"quince"}', '{"error":"out of stock"}'],
  );
});

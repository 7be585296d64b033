import assert from 'node:assert/strict';
import { it } from 'node:test';
import { recordedPage, SCRIPT, storedText, useBrowser } from '../../support/e2e.js';
import { reply } from '../../support/site.js';
import { until } from '../../support/until.js';
import { drive, json, WIDE } from './driver.js';

const visit = useBrowser(WIDE);

for (const [type, frame] of [
  ['text/event-stream', (data) => `: comment\ndata: ${data}\n\n`],
  ['application/x-ndjson', (data) => `${data}\n`],
]) {
  it(`lists the messages of ${type} as they arrive, and marks the gap in a long one`, async (t) => {
    let stream;
    const { page } = await visit(t, {
      '/': recordedPage({ capture: { maxBodyBytes: 65_536 } }),
      '/chat': (_request, response) => {
        stream = response.writeHead(200, { 'content-type': type });
        stream.write(frame('{"word":"one"}'));
      },
    });
    const ui = drive(page);
    await ui.open();
    await page.evaluate(
      `void fetch('/chat').then(async ({ body }) => { for (const reader = body.getReader(); !(await reader.read()).done; ); })`,
    );
    await ui.row('/chat');
    await ui.tab('Messages');
    await ui.sees(/^received {"word":"one"} 14 B$/, '.frame');
    stream.write(frame('{"word":"two"}'));
    await ui.click('.frame', 'two');
    await ui.sees(/word: "two"/, '.below');
    stream.end(frame(`{"word":"${'filler '.repeat(300)}"}`).repeat(100) + frame('{"word":"last"}'));
    await ui.sees(/^200 /, '.heading .subject');
    await (await ui.find('.list', 'Messages')).press('End');
    await ui.sees(/word: "last"/, '.below');
    await until(async () => {
      await page.keyboard.press('ArrowUp');
      return (await ui.texts('.frame')).some((text) => /^skipped .* kB left out/.test(text));
    });
  });
}

it('names a row by its operation, and shows a failure inside a 200 with its caller', async (t) => {
  const { page } = await visit(t, {
    '/': recordedPage(
      {},
      `<script>function loadCart() {
      return fetch('/graphql', { method: 'POST', headers: { 'content-type': 'application/json' },
        body: JSON.stringify({ query: 'query Cart { cart }' }) }).then((answer) => answer.json());
    }</script>`,
    ),
    '/graphql': json(200, { data: null, errors: [{ message: 'Out of order', path: ['cart'] }] }),
  });
  const ui = drive(page);
  await ui.open();
  await page.evaluate('loadCart()');
  await ui.sees(/^Cart \/graphql$/, '.tone-error .url');
  await ui.row('/graphql');
  await ui.tab('Headers');
  await ui.sees(/Called from at loadCart/, '.details');
});

it('lists what the page loaded behind the type filter, masked and unstored', async (t) => {
  const { page } = await visit(t, {
    '/': recordedPage({}, '<link rel="stylesheet" href="/look.css?token=hunter2hunter2">'),
    '/look.css': (_request, response) => reply(response, 200, 'text/css', 'p {}'),
    '/late': (_request, response) =>
      reply(response, 200, 'image/svg+xml', '<svg xmlns="http://www.w3.org/2000/svg"/>'),
  });
  const ui = drive(page);
  await ui.open();
  await ui.sees(/No requests yet/);
  await ui.choose('Type', 'all');
  await ui.sees(/^\/ \| .*glowbug\.min\.js/, '.tone-dim .url');
  await ui.choose('Type', 'css');
  await ui.sees(/^\/look\.css\?token=.{1,3}masked.{1,3}$/, '.resource .url');
  await ui.row('look.css');
  await ui.sees(/only from Resource Timing/, '.details');
  await page.evaluate(`new Image().src = '/late'`);
  await ui.sees(/\bimage\b/, 'option');
  await ui.choose('Type', 'image');
  await ui.sees(/\/late/, '.resource .url');
  await page.evaluate('glowbug.flush()');
  assert.doesNotMatch(
    (await storedText(page)) + JSON.stringify(await page.evaluate('glowbug.events()')),
    /look\.css|\/late/,
  );
});

it('says why a request from before the start has no body', async (t) => {
  const { page } = await visit(t, {
    '/': `<script>const early = new XMLHttpRequest(); early.open('GET', '/early', false); early.send()</script>${SCRIPT}`,
    '/early': json(200, {}),
  });
  const ui = drive(page);
  await ui.open();
  await ui.row('/early');
  await ui.sees(/before the recorder started/, '.details');
});

it('shows a step in the console, and copies the record as Markdown', async (t) => {
  const { page } = await visit(
    t,
    {
      '/': recordedPage({}, '<input aria-label="Coupon"><button>Pay</button>'),
      '/pay': json(500, { why: '`\n# x' }),
    },
    { path: '/?token=hunter2hunter2' },
  );
  const ui = drive(page);
  await page.type('input', 'SPRING');
  await page.click('button');
  await page.evaluate(`navigator.clipboard.writeText = async (text) => (window.copied = text);
    fetch('/pay', { method: 'POST', body: 'sum=5' }).then((answer) => answer.text())`);
  await ui.open('Console');
  await ui.sees(/step fill .*Coupon.* \(6 characters\).*\/pay → 500/);
  async function copy() {
    await page.evaluate('copied = undefined');
    await ui.press('Copy as Markdown');
    return until(() => page.evaluate('copied'));
  }
  const summary = await copy();
  assert.match(
    summary,
    /## Failure\n\n`POST .*\/pay.*## Steps.*3\. `click .*Pay.*`` {"why":"`\\n# x"} ``\n {2}- Sent: `sum=5`/s,
  );
  assert.doesNotMatch(summary, /hunter2/);

  const [first, ...events] = await page.evaluate('glowbug.events()');
  const earlier = [{ ...first, source: 'app', message: 'From an earlier report' }];
  await ui.drop('report.json', JSON.stringify({ v: 1, id: 'K7QF', release: '1.2', earlier, events }));
  await ui.sees(/report\.json/, '.strip');
  assert.match(await copy(), /^# Report `K7QF`.*Release: `1\.2`.*glowbug reproduce K7QF/s);
  await ui.tab('Console');
  await ui.sees(/^From an earlier report \|/, '.message');
});

it('copies a failure’s own details as Markdown from a later page, while paused', async (t) => {
  const config = { release: '1.2', user: { id: 'ada' } };
  const { page, site } = await visit(
    t,
    { '/': recordedPage(config), '/later': recordedPage(config), '/ok': json(200, {}) },
    { allow: /Checkout failed/ },
  );
  const ui = drive(page);
  await page.evaluate(`reportError(new AggregateError([new Error('First try')], 'Checkout failed',
    { cause: new TypeError('Card declined') })); glowbug.flush()`);
  const { timestamp } = (await page.evaluate('glowbug.events()')).find(({ error }) => error);
  await page.goto(`${site.url}/later`);
  await ui.open('Rules');
  await ui.press('Add rule');
  await ui.fill('URL pattern', '/ok');
  await ui.tab('Network');
  await ui.press('Pause');
  await page.evaluate(`navigator.clipboard.writeText = async (text) => (window.copied = text);
    fetch('/ok').then((response) => response.text())`);
  await ui.press('Copy as Markdown');
  const summary = await until(() => page.evaluate('window.copied'));
  for (const part of [
    `Time: \`${new Date(timestamp).toISOString()}\``,
    `Page: \`${site.url}/\``,
    'Release: `1.2`',
    'User: `{"id":"ada"}`',
    'TypeError: Card declined',
    'Error: First try',
    'Rules in the overlay changed some requests: Respond to /ok with 200',
  ])
    assert.ok(summary.includes(part), `No ${part} in ${summary}`);
});

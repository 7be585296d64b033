import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { it } from 'node:test';
import puppeteer from 'puppeteer-core';
import { findOnPath } from '../../support/browsers.js';
import { recorded, useBrowser } from '../../support/e2e.js';
import { reply, startSite } from '../../support/site.js';
import { drive, fetchAll, json, WIDE } from './driver.js';

const visit = useBrowser(WIDE);
const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');
const MARKUP = '<img src=x onerror=alert(1)><b>bold</b>';
const GIF = Buffer.from('R0lGODlhAQABAIAAAP8AAAAAACwAAAAAAQABAAACAkQBADs=', 'base64');
const rows = [
  [[MARKUP], 'app.php : 3', 'warn'],
  [['Group'], null, 'group'],
  [[[{ a: 1 }]], null, 'table'],
];

const strictPage = (script) => (_request, response) =>
  reply(
    response,
    200,
    'text/html',
    `<!doctype html><html lang="en"><title>Strict</title><meta name="viewport" content="width=device-width">
    <script src="/dist/${script}" data-upload="/reports"></script><main><h1>Strict</h1></main>`,
    { 'content-security-policy': "default-src 'self'; require-trusted-types-for 'script'" },
  );

const ROUTES = {
  '/': strictPage('glowbug.min.js'),
  '/full': strictPage('glowbug.full.min.js'),
  '/json': json(
    500,
    { html: MARKUP, list: [1] },
    {
      'x-markup': MARKUP,
      'x-chromelogger-data': btoa(JSON.stringify({ columns: ['log', 'backtrace', 'type'], rows })),
      'x-glowbug-debug-options': JSON.stringify([{ name: 'Trace', description: MARKUP }]),
    },
  ),
  '/xml': (_request, response) => reply(response, 404, 'text/xml', MARKUP),
  '/gif': (_request, response) => reply(response, 200, 'image/gif', GIF),
};

/** Goes through every view, calling `check` at each. */
async function tour(page, check = async () => {}) {
  const ui = drive(page);
  const stop = async (pattern, selector?) => {
    await ui.sees(pattern, selector);
    assert.deepEqual(await ui.texts('img'), []);
    await check();
  };
  const markup = /<img src=x onerror=alert\(1\)>/;
  await fetchAll(
    page,
    ['/json?q=1', { method: 'POST', body: MARKUP, headers: { authorization: 'Basic abc' } }],
    '/xml',
    '/gif',
  );
  await stop(/^1 error$/);
  await ui.shortcut();
  await stop(/200 GET \/gif/);
  await ui.row('/gif');
  await stop(/1 × 1/);
  await ui.press('Close details');
  await ui.row('/xml');
  await stop(markup, '.details');
  await ui.press('Close details');
  await ui.row('/json');
  for (const tab of ['Response', 'Post', 'Headers', 'Server', 'Timing']) {
    await ui.tab(tab);
    await stop(tab === 'Timing' ? /Total/ : markup, '.details');
  }
  await ui.press('Edit and resend');
  await stop(/Masked: authorization/);
  await ui.press('Make rule');
  await stop(/Respond to POST/);
  assert.match(
    await page.evaluate(`fetch('/json?q=1', { method: 'POST' }).then((response) => response.text())`),
    markup,
  );
  await ui.tab('Console');
  await ui.row('bold');
  await ui.press('Send report');
  await stop(markup, '.expansion');
  await ui.tab('Inspect');
  for (const tab of ['Layout', 'Properties', 'Style']) {
    await ui.tab(tab);
    await stop(/<h1>|<main>/);
  }
  await page.evaluate((text) => localStorage.setItem(text, text), MARKUP);
  await ui.tab('Storage');
  await stop(markup, '.stored-row');
  await ui.row('bold');
  await stop(/Name Value Save/);
  await ui.tab('IndexedDB');
  await ui.click('summary', 'glowbug');
  await stop(/Version \d/);
  await ui.tab('Environment');
  await stop(/User agent/);
  await ui.drop(MARKUP, JSON.stringify(await page.evaluate('glowbug.har()')));
  await stop(markup, '.strip');
  assert.deepEqual([...(await recorded(page, 'csp')), ...(await recorded(page, 'error'))], []);
}

it('breaks no rule of a strict policy, and shows recorded markup as text', async (t) => {
  for (const path of ['/', '/full']) await tour((await visit(t, ROUTES, { path })).page);
});

it('says that a strict policy forbids commands', async (t) => {
  const { page } = await visit(t, ROUTES, { allow: /TrustedScript|Trusted Type|unsafe-eval/ });
  const ui = drive(page);
  await ui.open('Console');
  await ui.fill('Command line', '1 + 1');
  await page.keyboard.press('Enter');
  await ui.sees(/Content Security Policy forbids/, '[role=alert]');
});

for (const [theme, width] of [
  ['light', 1200],
  ['dark', 1200],
  ['light', 360],
]) {
  it(`has no axe-core violation in any view: ${theme}, ${width} px`, async (t) => {
    const { page } = await visit(t, ROUTES);
    await page.setViewport({ width, height: 800 });
    await page.emulateMediaFeatures([{ name: 'prefers-color-scheme', value: theme }]);
    await page.evaluate(AXE);
    const found = new Set();
    await tour(page, async () => {
      const { violations } = await page.evaluate(`axe.run({ preload: false, resultTypes: ['violations'] })`);
      for (const { id, nodes } of violations)
        found.add(`${id}: ${nodes[0].html.slice(0, 150)} ${nodes[0].failureSummary}`);
    });
    assert.deepEqual([...found], []);
  });
}

const firefox = findOnPath('firefox-esr', 'firefox');

it('works in Firefox', { skip: !firefox && 'needs Firefox' }, async (t) => {
  const site = await startSite(ROUTES);
  const browser = await puppeteer.launch({ browser: 'firefox', executablePath: firefox, ...WIDE });
  t.after(() => Promise.all([browser.close(), site.close()]));
  const page = await browser.newPage();
  await page.goto(site.url);
  await tour(page);
});

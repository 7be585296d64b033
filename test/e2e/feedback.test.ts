import assert from 'node:assert/strict';
import { test } from 'node:test';
import axe from 'axe-core';
import { recordedPage, uploaded, useBrowser } from '../support/e2e.js';
import { reply } from '../support/site.js';
import { until } from '../support/until.js';

const visit = useBrowser();
const POLICY = "default-src 'self'; require-trusted-types-for 'script'";
const strictPage = (_, response) =>
  reply(
    response,
    200,
    'text/html',
    '<!doctype html><meta name="viewport" content="width=device-width"><script src="/dist/glowbug.loader.min.js" data-upload="/reports" data-overlay="false"></script><button>Help</button>',
    { 'content-security-policy': POLICY },
  );
const open = async (page, wording = '') => {
  await page.evaluate(`void (window.result = glowbug.feedback(${wording}))`);
  return page.waitForSelector('>>> dialog[open]');
};

test('a visitor sends feedback by keyboard on a phone, behind the loader and under a strict policy', async (t) => {
  const { page, site } = await visit(t, { '/': strictPage });
  await page.setViewport({ width: 320, height: 568 });
  await page.focus('button');
  const dialog = await open(page);
  const { x, width } = await dialog.boundingBox();
  assert.ok(x > 0 && x + width < 320);
  await page.evaluate(axe.source);
  assert.deepEqual((await page.evaluate(`axe.run('glowbug-overlay', { preload: false })`)).violations, []);
  const nodesOf = (node) => [node, ...(node.children ?? []).flatMap(nodesOf)];
  const nodes = nodesOf(await page.accessibility.snapshot({ interestingOnly: false }));
  assert.deepEqual(
    nodes
      .filter(({ role }) => /^(dialog|textbox|status|button)$/.test(role))
      .map(({ role, name }) => `${role} ${name}`),
    ['dialog Report a problem', 'textbox What went wrong?', 'status ', 'button Cancel', 'button Send'],
  );
  assert.match(
    nodes.find(({ role, focused }) => focused && role === 'textbox').description,
    /^Your message is sent/,
  );
  await page.keyboard.type('No total');
  for (const key of ['Tab', 'Tab', 'Enter']) await page.keyboard.press(key);
  const id = await (await until(() => page.$('>>> strong'))).evaluate((node) => node.textContent);
  await page.keyboard.press('Enter');
  assert.equal(await page.evaluate('result'), id);
  assert.deepEqual(
    site.reports.map((report) => [report.id, report.note]),
    [[id, 'No total']],
  );
  assert.deepEqual(
    uploaded(site).filter(({ source }) => source === 'step'),
    [],
  );
  assert.equal(await page.evaluate('document.activeElement.textContent'), 'Help');
});

test('the form takes the site’s wording, sends nothing on Escape, and opens again', async (t) => {
  const { page, site } = await visit(t, recordedPage({ upload: { url: '/reports' } }));
  const dialog = await open(page, `{ send: '<b>Envoyer' }`);
  assert.match(await dialog.evaluate((node) => node.textContent), /<b>Envoyer/);
  await page.keyboard.press('Escape');
  assert.equal(await page.evaluate('result'), undefined);
  await open(page);
  await page.click('>>> button[type=button]');
  assert.deepEqual([await page.evaluate('result'), site.reports], [undefined, []]);
  await assert.rejects(page.evaluate(`glowbug.feedback({ sned: 'Go' })`), /sned/);
});

test('feedback() says what it needs', async (t) => {
  const { page } = await visit(t, { '/': recordedPage(), '/off': recordedPage({ enabled: false }) });
  await assert.rejects(page.evaluate('glowbug.feedback()'), /feedback\(\) needs config.upload.url/);
  await page.goto(`${page.url()}off`);
  await assert.rejects(page.evaluate('glowbug.feedback()'), /needs a running recorder/);
});

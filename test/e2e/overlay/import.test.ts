import assert from 'node:assert/strict';
import { mkdtempSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, it } from 'node:test';
import fc from 'fast-check';
import { recordedPage, useBrowser } from '../../support/e2e.js';
import { event, foreignHars, NO_FOREIGN_HARS, request } from '../../unit/overlay/samples.js';
import { drive, fetchAll, json, WIDE } from './driver.js';

const visit = useBrowser(WIDE);
const folder = mkdtempSync(join(tmpdir(), 'glowbug-import-'));
after(() => rmSync(folder, { recursive: true }));

async function start(t) {
  const { page } = await visit(t, { '/': recordedPage(), '/ok': json(200, {}) });
  const ui = drive(page);
  await ui.open();
  async function pick(name, content, size?) {
    writeFileSync(join(folder, name), content);
    if (size) truncateSync(join(folder, name), size);
    await (await page.$('glowbug-overlay >>> input[type=file]')).uploadFile(join(folder, name));
  }
  return { page, ui, pick };
}

it('shows a picked report in place of the record, until it is closed', async (t) => {
  const { page, ui, pick } = await start(t);
  await fetchAll(page, '/ok');
  await pick(
    'report.json',
    JSON.stringify({
      v: 1,
      id: 'K7QF',
      note: 'It broke',
      events: [request(), event({ message: 'From the file' })],
    }),
  );
  await ui.rows('/api/cart');
  await ui.sees(/report.json Report: K7QF · Note: It broke/);
  await ui.tab('Console');
  await ui.sees(/From the file/);
  await ui.press('Close file');
  await ui.tab('Network');
  await ui.rows('/ok');
});

it(
  'opens the HAR files of other tools, also in UTF-16 and with a byte-order mark',
  { skip: NO_FOREIGN_HARS },
  async (t) => {
    const { ui, pick } = await start(t);
    for (const { name, json } of foreignHars) {
      const marked = `\ufeff${json}`;
      const forms = {
        plain: json,
        bom: marked,
        le: Buffer.from(marked, 'utf16le'),
        be: Buffer.from(marked, 'utf16le').swap16(),
      };
      for (const [form, content] of Object.entries(forms)) {
        await pick(`${form}-${name}`, content);
        await ui.sees(new RegExp(`${form}-${name} .* ${JSON.parse(json).log.entries.length} requests?`));
      }
      await ui.click('.request:not(.head):last-child');
      await ui.tab('Headers');
      await ui.sees(/General URL http/);
    }
  },
);

it('says why a file will not open', async (t) => {
  const { ui, pick } = await start(t);
  await ui.drop('notes.txt', 'Dear diary');
  await ui.sees(/^Cannot import notes.txt: it is not valid JSON. Line 1, column 1/, '[role=alert]');
  await pick('huge.har', '', 300 * 2 ** 20);
  await ui.sees(/larger than the limit of 256 MiB/, '[role=alert]');
});

it('draws every panel for events whose fields are of any shape', async (t) => {
  const { ui } = await start(t);
  const any = fc.oneof(
    fc.jsonValue({ maxDepth: 2 }),
    fc.constantFrom(1e300, 'constructor', { toString: 1 }, [[]], [null]),
  );
  const shape = (keys, fixed = {}) =>
    fc.record({ ...Object.fromEntries(keys.split(' ').map((key) => [key, any])), ...fixed });
  const body = shape('text base64 fields size reason', {
    kind: fc.constantFrom('text', 'bytes', 'form', 'missing'),
  });
  const common = 'timestamp priority priorityName message extra source count';
  const parent = shape(common, {
    id: fc.constant('parent'),
    error: shape('name message stack frames cause errors value'),
    http: shape(
      'api method url outcome status requestHeaders responseHeaders duration settings timing operation rule',
      { requestBody: body, responseBody: body },
    ),
  });
  const child = shape(common, {
    parentId: fc.constant('parent'),
    frame: shape('type name code', { body }),
    server: shape('label value file line frames', {
      type: fc.constantFrom('table', 'timing', 'trace', 'group', 'log'),
    }),
  });

  for (const [index, events] of fc
    .sample(fc.tuple(parent, child, child), { seed: 5, numRuns: 30 })
    .entries()) {
    await ui.drop(`odd-${index}`, JSON.stringify({ events }));
    await ui.sees(new RegExp(`odd-${index}`), '.strip');
    const shown = await ui.read(async (root) => {
      let shown = '';
      for (const selector of [
        '.request:not(.head)',
        '.details [role=tab]',
        '.frame',
        '[role=tab]:nth-child(2)',
        '.headline',
      ]) {
        for (const element of root.querySelectorAll(selector)) {
          element.click();
          await new Promise((resolve) => setTimeout(resolve));
          shown += root.textContent;
        }
      }
      return shown;
    });
    assert.match(shown, /General.*In the browser.*Show request/s);
    assert.doesNotMatch(shown, /This cannot be shown/);
  }
});

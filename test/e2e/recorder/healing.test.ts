import assert from 'node:assert/strict';
import { readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { launchChromium } from '../../support/browsers.js';
import { recorded, recordedPage, storedText, uploaded, useBrowser } from '../../support/e2e.js';
import { startSite } from '../../support/site.js';
import { until } from '../../support/until.js';
import { temporaryFolder } from '../../support/uploads.js';
import { messages, startReceiver } from './receiver.js';

const visit = useBrowser();
const CONFIG = { upload: { url: '/reports' }, overlay: false };
const isStored = async (page, text) => (await storedText(page)).includes(text);

test('a long task on a first visit is no broken database', async (t) => {
  const busy = `<script>glowbug.logger.info('while busy'); for (const end = Date.now() + 2500; Date.now() < end; );</script>`;
  const { page } = await visit(t, recordedPage(CONFIG, busy));
  await until(() => isStored(page, 'while busy'));
});

test('what waited while storage was down is saved once it works', async (t) => {
  const { page } = await startReceiver(visit, t, { respond: () => 503, allow: /goes on in memory/ });
  await page.evaluate(`glowbug.flush().then(() => {
    const { transaction } = IDBDatabase.prototype;
    IDBDatabase.prototype.transaction = () => { throw new DOMException('Connection lost', 'UnknownError'); };
    glowbug.logger.err('while down');
    return glowbug.flush().then(() => { IDBDatabase.prototype.transaction = transaction; });
  })`);
  await until(() => isStored(page, '"reason":"error"'));
  await until(() => isStored(page, String.raw`\"message\":\"while down\"`));
});

test('rows that are not ours cost only themselves', async (t) => {
  let status = 503;
  const { page, arrival } = await startReceiver(visit, t, {
    respond: () => status,
    allow: /could not be read/,
  });
  await page.evaluate(`glowbug.logger.err('sound'); glowbug.flush()`);
  await page.evaluate(`new Promise((resolve) => (indexedDB.open('glowbug').onsuccess = ({ target: { result: database } }) => {
    const all = database.transaction([...database.objectStoreNames], 'readwrite');
    for (const junk of [null, 7, 'text', [null, [1, 2, '{']], { events: 3 }]) {
      for (const name of database.objectStoreNames) all.objectStore(name).add(junk);
      all.objectStore('outbox').put(junk, [Date.now() - 1000, 'JUNK' + junk, '', 10, location.origin + '/reports']);
    }
    all.objectStore('state').put('junk', location.origin + '/reports');
    all.oncomplete = () => resolve(database.close());
  }))`);
  await page.goto('about:blank');
  status = 204;
  await page.goBack();
  await page.reload();
  await arrival('sound');
  assert.deepEqual(messages(await recorded(page)), ['sound']);
});

test('values whose files are deleted cost only themselves', async (t) => {
  const userDataDir = temporaryFolder();
  const site = await startSite({
    '/': recordedPage(CONFIG),
    '/reports': (_, response) => response.writeHead(403).end(),
  });
  t.after(site.close);
  async function inBrowser(action) {
    const browser = await launchChromium({ userDataDir });
    try {
      const page = await browser.newPage();
      await page.goto(site.url);
      await action(page);
    } finally {
      await browser.close();
    }
  }

  // Chromium keeps a value in a file of its own if it is large even when compressed.
  await inBrowser((page) =>
    page.evaluate(`(async () => {
      const filler = Array.from({ length: 20_000 }, () => Math.random().toString(36).slice(2)).join(' ');
      for (const [message, extra] of [['before'], ['damaged', { filler }], ['after']]) {
        glowbug.logger.err(message, extra);
        await glowbug.flush();
      }
    })()`),
  );
  const files = readdirSync(userDataDir, { recursive: true }).map((name) => join(userDataDir, name));
  const blobs = files.filter((file) => file.includes('.indexeddb.blob') && statSync(file).isFile());
  if (!blobs.length) return t.skip('this browser keeps no values in files of their own');
  blobs.forEach((file) => rmSync(file));

  delete site.routes['/reports'];
  await inBrowser(async (page) => {
    await until(() => messages(uploaded(site)).length === 2);
    assert.deepEqual(messages(uploaded(site)), ['before', 'after']);
    assert.deepEqual(messages(await recorded(page)), ['before', 'after']);
    await page.evaluate(`glowbug.logger.info('new'); glowbug.flush()`);
    assert.ok(await isStored(page, 'new'));
  });
});

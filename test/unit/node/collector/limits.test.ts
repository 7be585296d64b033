import assert from 'node:assert/strict';
import { test } from 'node:test';
import { openDatabase } from '../../../../src/node/collector/store/database.js';
import { senderOf } from '../../../../src/node/collector/receive/sender.js';
import { openReport } from '../../../../src/node/collector/store/open-report.js';
import { prune, usedBytes } from '../../../../src/node/collector/store/prune.js';
import { createReportSaver } from '../../../../src/node/collector/store/report-saver.js';
import { start } from '../../../support/collector.js';
import { aFiller, anError, anEvent, aReport, temporaryFolder, upload } from '../../../support/uploads.js';

const MB = 1024 ** 2;
const filler = (bytes) => anEvent({ message: 'x'.repeat(bytes) });

test('parts under one report id cannot pass the size limit, or evict another report', async (t) => {
  const { url, store, open, data } = await start(t, { maxBytes: 2 * MB });
  const other = await store([anError('boom')]);
  const parts = Array.from({ length: 30 }, () => aReport([filler(MB)], { id: 'ENDLESS' }));
  const statuses = [];
  for (const part of [...parts, parts[0]]) statuses.push((await upload(url, part)).status);
  assert.deepEqual(statuses, [200, ...Array(29).fill(413), 200]);
  const db = openDatabase(data, 'read');
  t.after(db.close);
  assert.ok(usedBytes(db) <= 2 * MB);
  assert.equal((await open(other)).events.length, 1);
});

for (const [who, noise] of Object.entries({
  'a sender on the same site': () => ({ origin: 'https://shop.example', sender: '192.0.2.9' }),
  'a sender that claims many sites': (index) => ({ origin: `https://${index}.example`, sender: '192.0.2.9' }),
  'a site with many senders': (index) => ({ origin: 'https://blog.example', sender: `198.51.100.${index}` }),
})) {
  test(`${who} evicts only its own reports`, async (t) => {
    const db = openDatabase(temporaryFolder(), 'write');
    t.after(db.close);
    const save = createReportSaver(db);
    await save(aReport([aFiller(60_000)], { id: 'QUIET' }), {
      origin: 'https://shop.example',
      sender: '192.0.2.1',
    });
    for (let index = 0; index < 60; index++) {
      await save(aReport([aFiller(50_000)]), noise(index));
      await prune(db, { maxAge: Infinity, maxBytes: MB });
    }
    assert.ok(usedBytes(db) <= MB);
    assert.ok(openReport(db, 'QUIET'));
  });
}

test("a sender is the proxy's last word, without its port, and of IPv6 the network", () => {
  for (const [forwarded, expected] of [
    ['192.0.2.1:50123', '192.0.2.1'],
    ['203.0.113.7, 192.0.2.1', '192.0.2.1'],
    ['::ffff:192.0.2.1', '192.0.2.1'],
    ['[2001:db8::1]:443', '2001:db8:0:0'],
    ['2001:0DB8:0:0:1:2:3:4', '2001:db8:0:0'],
    ['unknown', '127.0.0.1'],
  ]) {
    const request = { headers: { 'x-forwarded-for': forwarded }, socket: { remoteAddress: '127.0.0.1' } };
    assert.deepEqual([senderOf(request, true), senderOf(request)], [expected, '127.0.0.1']);
  }
});

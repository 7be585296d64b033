// What is recorded for each real client in a browser, and that the client gets what it gets bare.
import assert from 'node:assert/strict';
import { after, before, test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import { launchChromium } from '../../support/browsers.js';
import { recorded, recordedPage } from '../../support/e2e.js';
import { until } from '../../support/until.js';
import { startServers } from './servers.js';

const PLAIN = { success: 'INFO complete', failure: 'ERR complete', timeout: 'ERR timeout' };
/** It aborts with no reason, as a page does that has lost interest. */
const SILENT_TIMEOUT = { ...PLAIN, timeout: 'INFO aborted' };
const NAMED = {
  success: 'INFO complete success',
  failure: 'ERR complete failure',
  timeout: 'ERR timeout timeout',
};
const NAMED_SILENT = { ...NAMED, timeout: 'INFO aborted timeout' };
const SERVICE = {
  success: 'INFO complete Shop/Success',
  failure: 'ERR complete Shop/Failure',
  timeout: 'ERR timeout Shop/Timeout',
};

/** The priority, outcome and name of the request that says most. */
const EXPECTED = {
  'axios by XHR': PLAIN,
  'axios by fetch': PLAIN,
  ky: SILENT_TIMEOUT,
  openai: { ...SILENT_TIMEOUT, failure: 'ERR aborted' },
  ai: PLAIN,
  Apollo: NAMED,
  tRPC: NAMED_SILENT,
  'tRPC, streamed': NAMED_SILENT,
  Connect: SERVICE,
  'gRPC-Web': SERVICE,
  'json-rpc-2.0': NAMED,
  // An acknowledgement that does not come is nothing on the wire.
  'socket.io': {
    success: 'INFO complete success',
    failure: 'ERR complete',
    timeout: 'INFO complete timeout',
  },
};

const [bundle] = buildSync({
  entryPoints: [fileURLToPath(new URL('page.ts', import.meta.url))],
  bundle: true,
  write: false,
}).outputFiles;
const CLIENTS = '<script src="/clients.js"></script>';
const FILES = {
  '/clients.js': ['text/javascript', bundle.text],
  '/bare': ['text/html', `<meta charset="utf-8">${CLIENTS}`],
  '/': ['text/html', recordedPage({ upload: { url: '/reports' }, overlay: false }, CLIENTS)],
};

let browser;
before(async () => (browser = await launchChromium({ shell: true, protocolTimeout: 30_000 })));
after(() => browser.close());

for (const [client, cases] of Object.entries(EXPECTED)) {
  for (const [operation, expected] of Object.entries(cases)) {
    test(`${client}: ${operation}`, async (t) => {
      const servers = await startServers(FILES);
      const page = await browser.newPage();
      t.after(() => page.close().then(servers.close));
      async function callFrom(path) {
        await page.goto(servers.url + path);
        return page.evaluate(
          (client, operation) =>
            clients[client](operation).then(JSON.stringify, (error) => `threw ${error.name}`),
          client,
          operation,
        );
      }
      const bare = await callFrom('/bare');
      assert.equal(await callFrom('/'), bare);
      if (operation === 'success') assert.doesNotMatch(bare, /^threw/);

      const requests = await until(() => recorded(page, 'http').then((events) => events.length && events));
      const telling = requests
        .toSorted((a, b) => b.priority - a.priority || !!a.http.operation - !!b.http.operation)
        .at(-1);
      const { outcome, operation: name, responseBody } = telling.http;
      assert.equal([telling.priorityName, outcome, name].filter(Boolean).join(' '), expected);
      if (operation === 'success')
        assert.deepEqual([responseBody.size > 0, responseBody.truncated], [true, undefined]);
      await page.evaluate('glowbug.flush()');
      assert.equal(servers.reports.length > 0, expected.startsWith('ERR'), 'only a failure starts a report');
      assert.deepEqual(await recorded(page, 'glowbug'), []);
    });
  }
}

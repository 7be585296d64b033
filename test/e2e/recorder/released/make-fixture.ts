// Prints what a released recorder leaves in a browser: node --import tsx make-fixture.ts path/to/its/glowbug.min.js
import { readFileSync } from 'node:fs';
import { launchChromium } from '../../../support/browsers.js';
import { recordedPage, storedText } from '../../../support/e2e.js';
import { reply, startSite } from '../../../support/site.js';
import { until } from '../../../support/until.js';

let status = 204;
const site = await startSite({
  '/': recordedPage({ upload: { url: '/reports' }, overlay: false, release: '1.0', user: { id: 7 } }),
  '/elsewhere': '<p>',
  '/dist/glowbug.min.js': (_, response) =>
    reply(response, 200, 'text/javascript', readFileSync(process.argv[2])),
  '/api/order': (_, response) => reply(response, 500, 'application/json', '{"error":"épuisé"}'),
  '/reports': (_, response) => response.writeHead(status).end(),
});
const browser = await launchChromium();
const page = await browser.newPage();
await page.goto(site.url);
await page.evaluate(`glowbug.logger.err('delivered'); glowbug.flush()`);
status = 503;
await page.evaluate(
  `fetch('/api/order', { method: 'POST', body: new URLSearchParams({ item: 7 }) }).then((response) => response.text()).then(glowbug.flush)`,
);
await page.evaluate(`console.warn('low stock', { left: 0 }); glowbug.report('It froze')`);
const events = await page.evaluate('glowbug.events()');
// With its last write refused, the unload buffer alone has the last event.
await page.evaluate(
  `IDBDatabase.prototype.transaction = null; setTimeout(() => { glowbug.logger.info('last words'); location = '/elsewhere'; })`,
);
await until(() => page.url().endsWith('/elsewhere'));

const content = JSON.parse(await storedText(page));
const stores = ['batches', 'ledger', 'outbox', 'state'].map((name, index) => ({
  name,
  keys: content[index * 2],
  values: content[index * 2 + 1],
}));
const session = await page.evaluate('({ ...sessionStorage })');
console.log(JSON.stringify({ origin: site.url, madeAt: Date.now(), stores, session, events }));
await browser.close();
await site.close();

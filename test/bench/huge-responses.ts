// The CPU and the peak memory of the page's process for a 100 MB response, beside a bare page. It needs Linux's /proc.
import { existsSync, readFileSync } from 'node:fs';
import { reply, startSite } from '../support/site.js';
import { pause } from '../support/until.js';
import { checkBudgets, launchQuiet, median, meteredTab } from './measure.js';

const ROUNDS = +(process.env.HUGE_ROUNDS ?? 3);
const BUDGET = 1.3;

const record = JSON.stringify({ id: 12345, name: 'An ordinary product', text: 'x'.repeat(150) });
const body = Buffer.from(`[${`${record},`.repeat(100e6 / (record.length + 1))}0]`);
const xhr = (
  type,
) => `new Promise((done) => { const xhr = new XMLHttpRequest(); xhr.open('GET', '/huge'); xhr.responseType = '${type}';
  xhr.onload = () => done(xhr.response.length); xhr.send(); })`;
const READS = {
  'fetch json()': `fetch('/huge').then((response) => response.json()).then((rows) => rows.length)`,
  'fetch text()': `fetch('/huge').then((response) => response.text()).then((text) => text.length)`,
  'XHR json': xhr('json'),
  'XHR text': xhr('text'),
};

async function peakMemory(browser) {
  const session = await browser.target().createCDPSession();
  const { processInfo } = await session.send('SystemInfo.getProcessInfo');
  const statuses = processInfo
    .filter(({ type }) => type === 'renderer')
    .map(({ id }) => `/proc/${id}/status`);
  return Math.max(
    ...statuses
      .filter(existsSync)
      .map((file) => +/VmHWM:\s*(\d+)/.exec(readFileSync(file, 'utf8'))?.[1] || 0),
  );
}

const site = await startSite({
  '/bare': '<!doctype html>',
  '/recorded': '<!doctype html><script src="/dist/glowbug.min.js"></script>',
  '/huge': (_, response) => reply(response, 200, 'application/json', body, { 'cache-control': 'no-store' }),
});
const browser = await launchQuiet();
const table = {};
for (const [name, source] of Object.entries(READS)) {
  const samples = { bare: [], recorded: [] };
  for (let round = 0; round < ROUNDS; round++) {
    for (const [path, list] of Object.entries(samples)) {
      const tab = await meteredTab(browser, `${site.url}/${path}`);
      await pause(300);
      const before = await tab.cpu();
      await tab.page.evaluate(source);
      await pause(600);
      list.push({ cpu: (await tab.cpu()) - before, memory: await peakMemory(browser) });
      await tab.close();
    }
  }
  const ratio = (key) =>
    +(median(samples.recorded.map((one) => one[key])) / median(samples.bare.map((one) => one[key]))).toFixed(
      2,
    );
  table[name] = { CPU: ratio('cpu'), memory: ratio('memory') };
}
await browser.close();
await site.close();

console.log(`100 MB, as a multiple of a bare page, medians of ${ROUNDS} rounds`);
console.table(table);
checkBudgets(
  Object.entries(table).flatMap(([name, ratios]) =>
    Object.entries(ratios).map(([what, ratio]) => [`${what} for ${name}`, ratio, BUDGET]),
  ),
);

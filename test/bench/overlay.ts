// How quickly the overlay opens, scrolls and filters with a full record. Run `npm run build` first.
import { cpus } from 'node:os';
import { drive } from '../e2e/overlay/driver.js';
import { launchChromium } from '../support/browsers.js';
import { reply, startSite } from '../support/site.js';
import { until } from '../support/until.js';

const EVENTS = 5000;
const RUNS = 7;
const OPEN_TARGET_MS = 300;
const LONG_TASK_MS = 50;

const body = (url) =>
  JSON.stringify({
    url,
    items: Array.from({ length: 32 }, (_, id) => ({
      id,
      name: `Item number ${id}`,
      price: id * 1.5,
      inStock: true,
    })),
  });

const site = await startSite({
  '/': '<!doctype html><script src="/dist/glowbug.min.js"></script><h1>A page</h1>',
  '/api/items': (request, response) =>
    reply(response, request.url.endsWith('77') ? 404 : 200, 'application/json', body(request.url)),
});

/** Four requests to each log line, through the real recorder into IndexedDB. */
async function fill(page) {
  for (let first = 0; first < EVENTS; first += 50) {
    await page.evaluate(`Promise.all(Array.from({ length: 50 }, (_, index) => index % 5
      ? fetch('/api/items?page=' + (${first} + index)).then((response) => response.text())
      : glowbug.logger.info('Showing page ' + (${first} + index), { index })))`);
  }
  await page.evaluate('glowbug.flush()');
}

/** The longest task of the page's main thread during the action, by the clock and in CPU time. */
async function longestTask(page, action) {
  await page.tracing.start({ categories: ['disabled-by-default-devtools.timeline'] });
  await action();
  const { traceEvents } = JSON.parse(Buffer.from(await page.tracing.stop()).toString());
  const threads = traceEvents
    .filter(({ args }) => args?.name === 'CrRendererMain')
    .map(({ pid, tid }) => `${pid} ${tid}`);
  const tasks = traceEvents.filter(
    ({ name, pid, tid }) => name === 'RunTask' && threads.includes(`${pid} ${tid}`),
  );
  if (!tasks.length) throw new Error('The trace has no tasks.');
  const longest = (field) => tasks.reduce((most, task) => Math.max(most, task[field] ?? 0), 0) / 1000;
  return { clock: longest('dur'), cpu: longest('tdur') };
}

async function measure(page) {
  const ui = drive(page);
  await page.reload();
  const figures = {};
  // From the call until the frame with the rows is painted, with the overlay's download and the read from IndexedDB.
  const clock = await page.evaluate(async () => {
    const started = performance.now();
    await glowbug.open();
    await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
    return performance.now() - started;
  });
  figures['open'] = { clock };
  const rows = (await ui.texts('[role=row]')).length;
  if (rows < 10) throw new Error(`Only ${rows} rows were drawn.`);

  const scroll = () =>
    ui.read(async (root) => {
      const list = root.querySelector('.list');
      for (let frame = 0; frame < 60; frame++) {
        list.scrollTop -= frame % 2 ? 120 : 2500;
        await new Promise(requestAnimationFrame);
      }
    });
  async function filter(label, query, expected) {
    await (await ui.find('input', label)).type(query, { delay: 60 });
    await ui.sees(expected, '[role=grid]');
    await until(async () => !/Searching/.test(await ui.texts('.tally')));
    await ui.fill(label, '');
  }
  figures['scroll requests, longest task'] = await longestTask(page, scroll);
  figures['filter requests, longest task'] = await longestTask(page, () =>
    filter('Filter requests', 'page=123', /page=123\b/),
  );
  figures['switch to Console, longest task'] = await longestTask(page, () =>
    ui.tab('Console').then(() => ui.sees(/Showing page/)),
  );
  figures['scroll Console, longest task'] = await longestTask(page, scroll);
  figures['filter Console, longest task'] = await longestTask(page, () =>
    filter('Filter events', 'page=123', /page=123\b/),
  );
  await ui.tab('Network');
  return { figures, rows };
}

const browser = await launchChromium({ defaultViewport: { width: 1280, height: 800 } });
try {
  const page = await browser.newPage();
  await page.goto(site.url);
  await fill(page);
  const runs = [];
  while (runs.length < RUNS) runs.push(await measure(page));
  const kept = await page.evaluate('glowbug.events().then((events) => events.length)');
  console.log(`${await browser.version()}, ${cpus().length} × ${cpus()[0].model}`);
  console.log(
    `${kept} events kept, ${body('').length} bytes in each response, ${runs[0].rows} rows in the DOM, ${RUNS} runs`,
  );

  const table = {};
  for (const name of Object.keys(runs[0].figures)) {
    const sorted = (field) =>
      runs.map(({ figures }) => Math.round(figures[name][field])).sort((a, b) => a - b);
    const [median, target] = [sorted('clock')[RUNS >> 1], name === 'open' ? OPEN_TARGET_MS : LONG_TASK_MS];
    table[name] = {
      'median ms': median,
      'worst ms': sorted('clock').at(-1),
      ...(name !== 'open' && { 'median CPU ms': sorted('cpu')[RUNS >> 1] }),
      'target ms': target,
      met: median < target,
    };
  }
  console.table(table);
} finally {
  await browser.close();
  await site.close();
}

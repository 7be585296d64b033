// Whether cost and heap stay flat over 50,000 requests, and how long the longest task is with a full record.
import { SCRIPT } from '../support/e2e.js';
import { startSite } from '../support/site.js';
import { DATA_ROUTES, launchQuiet, meteredTab, repeat, REQUESTS } from './measure.js';

const BLOCK = 5000;
const BLOCKS = +(process.env.BLOCKS ?? 10);
const LONG_TASK_MS = 50;

const site = await startSite({
  ...DATA_ROUTES,
  '/': `<!doctype html>${SCRIPT.replace('>', ' data-upload="/reports">')}`,
});
const browser = await launchQuiet();
const { page, session, cpu, metric } = await meteredTab(browser, site.url);
const run = (source) =>
  page.evaluate(`Promise.resolve(${source}).then(glowbug.flush)`).then(() => (site.requests.length = 0));

async function heapMiB() {
  await session.send('HeapProfiler.collectGarbage');
  return +((await metric('JSHeapUsedSize')) / 2 ** 20).toFixed(1);
}

const blocks = {};
for (let block = 1; block <= BLOCKS; block++) {
  const before = await cpu();
  await run(repeat(BLOCK, REQUESTS.fetch('/small')));
  blocks[block * BLOCK] = {
    'µs a request': Math.round((((await cpu()) - before) / BLOCK) * 1000),
    'heap MiB': await heapMiB(),
  };
}
console.table(blocks);

/** By thread time, from a trace, so that the machine's other work does not count. */
async function longestTask(work) {
  await page.tracing.start({ categories: ['devtools.timeline', 'disabled-by-default-devtools.timeline'] });
  await work();
  await page.evaluate(`console.timeStamp('page')`);
  const { traceEvents } = JSON.parse(Buffer.from(await page.tracing.stop()));
  const main = traceEvents.find(({ name }) => name === 'TimeStamp');
  const tasks = traceEvents.filter(
    ({ name, pid, tid }) => name === 'RunTask' && pid === main.pid && tid === main.tid,
  );
  return +(tasks.reduce((longest, task) => Math.max(longest, task.tdur ?? 0), 0) / 1000).toFixed(1);
}

const longest = {};
for (const [record, fill] of [
  ['5,000 small requests', repeat(500, REQUESTS.fetch('/small'))],
  ['20 MiB of large bodies', repeat(200, REQUESTS.fetch('/large'))],
]) {
  longest[record] = {
    recording: await longestTask(() => run(fill)),
    'heap MiB': await heapMiB(),
    report: await longestTask(() => run(`glowbug.logger.err('failure')`)),
    'events()': await longestTask(() => run('glowbug.events()')),
    'har()': await longestTask(() => run('glowbug.har()')),
    reload: await longestTask(() => page.reload().then(() => run('0'))),
  };
}
console.log('The longest task, in ms, with the record full of:');
console.table(longest);
await browser.close();
await site.close();
if (
  Object.values(longest).some(
    ({ 'heap MiB': _, ...tasks }) => Math.max(...Object.values(tasks)) > LONG_TASK_MS,
  )
)
  process.exitCode = 1;

// node --import tsx test/bench/storm.ts [reports]      after npm run build
// A bad deploy: one error from every visitor, among 200 rare failures, in 200 MB and a heap of 256 MB. Then the same
// storm as summaries, and search among as many kept reports. It exits with 1 if a target is missed.
// ONLY=storm or ONLY=search runs one part.
import { randomBytes } from 'node:crypto';
import { readdirSync, statSync } from 'node:fs';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { launchChromium } from '../support/browsers.js';
import { routesOf, USER_AGENTS, wordFor } from '../support/collector.js';
import { recordedPage } from '../support/e2e.js';
import { productsJson } from '../support/shop-reports.js';
import { reply, startSite } from '../support/site.js';
import { until } from '../support/until.js';
import { CLI, send, startServerProcess, temporaryFolder } from '../support/uploads.js';

const REPORTS = Number(process.argv[2] ?? 50_000);
const RARE_FAILURES = Math.min(200, Math.ceil(REPORTS / 250));
/** 200 MB at the full size. */
const MAX_KB = Math.max(REPORTS * 4.096, 4096);
const SENDERS = 8;
const SAMPLES = 9;
const TOKEN = 'a-token-for-the-benchmark';
const BROWSERS = Object.values(USER_AGENTS);

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

function check(name, value, isMet, target) {
  console.log(`${name}: ${value} (target: ${target})${isMet ? '' : ' MISSED'}`);
  if (!isMet) process.exitCode = 1;
}

async function milliseconds(action) {
  const start = performance.now();
  await action();
  return performance.now() - start;
}

/** What the built recorder uploads from a page that makes thirty requests and then throws. */
async function recordReport() {
  const script = `for (let page = 0; page < 30; page++) await (await fetch('/api/products?page=' + page)).json();
    setTimeout(function pay() { throw new TypeError('MESSAGE'); })`;
  const site = await startSite({
    '/': recordedPage(
      { upload: { url: '/reports' }, overlay: false, release: '2.4.0' },
      `<script type="module">${script}</script>`,
    ),
    '/api/products': (_, response) => reply(response, 200, 'application/json', productsJson()),
  });
  const browser = await launchChromium();
  try {
    await (await browser.newPage()).goto(site.url);
    return await until(() => site.reports[0]);
  } finally {
    await browser.close();
    await site.close();
  }
}

/**
 * Returns the function that gives the recorded report as another visitor's. A gzip file may be several in a row, so the
 * bodies are compressed once, and the time goes to the collector.
 */
function copiesOf({ events, ...details }) {
  const load = events[0].id.split('-')[0];
  const { tab } = events[0];
  const tails = events.map(({ id, tab: _, ...rest }) => `,${JSON.stringify(rest).slice(1)}`);
  const isLarge = (tail) => tail.length > 2000 && !tail.includes('MESSAGE');
  const zipped = tails.map((tail) => isLarge(tail) && gzipSync(tail));
  const stored = (text) => gzipSync(text, { level: 0, chunkSize: 256, memLevel: 1, windowBits: 9 });
  return (visitor, message, isChosen = () => true) => {
    const own = randomBytes(10).toString('hex');
    const user = { id: visitor, email: `visitor${visitor}@example.com` };
    const head = {
      ...details,
      id: `R-${own}`.toUpperCase(),
      user,
      userAgent: BROWSERS[visitor % BROWSERS.length],
    };
    const pieces = [];
    let text = `${JSON.stringify(head).slice(0, -1)},"events":[`;
    for (const [order, index] of [...events.keys()].filter((one) => isChosen(events[one])).entries()) {
      text += `${order ? ',' : ''}{"id":"${events[index].id.replace(load, own)}","tab":"${own}${tab.slice(0, 4)}"`;
      if (zipped[index]) pieces.push(stored(text), zipped[index]);
      text = zipped[index] ? '' : text + tails[index].replaceAll('MESSAGE', message);
    }
    return Buffer.concat([...pieces, stored(`${text}]}`)]);
  };
}

async function startCollector(maxSize) {
  const data = temporaryFolder();
  const flags = [
    '--port',
    '0',
    '--data',
    data,
    '--max-size',
    maxSize,
    '--rate',
    '1000000',
    '--trust-proxy',
    '--token',
    TOKEN,
  ];
  const { url, stop } = await startServerProcess(process.execPath, [
    '--max-old-space-size=256',
    CLI,
    'collect',
    ...flags,
  ]);
  async function post(visitor, body, query = '') {
    const headers = { 'x-forwarded-for': `10.${visitor >> 16}.${(visitor >> 8) & 255}.${visitor & 255}` };
    const { status, text } = await send(`${url}/reports${query}`, { body, headers });
    if (status !== 200) throw new Error(text);
    return JSON.parse(text);
  }
  const bytes = () => readdirSync(data).reduce((sum, name) => sum + statSync(join(data, name)).size, 0);
  return { ...routesOf(url, TOKEN), stop, post, bytes };
}

/** Resolves to how many a second. */
async function inParallel(total, action) {
  let next = 0;
  async function sender() {
    while (next < total) await action(next++);
  }
  return Math.round(
    (total * 1000) / (await milliseconds(() => Promise.all(Array.from({ length: SENDERS }, sender)))),
  );
}

async function allFailures({ get }) {
  const failures = [];
  for (let after = ''; after !== undefined;) {
    const { items, next } = await get('api/causes', { sort: 'count', after });
    failures.push(...items);
    after = next;
  }
  return failures;
}

async function measureStorm(copy, gzipBytes) {
  const collector = await startCollector(`${MAX_KB}KB`);
  const { post, list } = collector;
  try {
    const every = Math.floor(REPORTS / RARE_FAILURES);
    const reports = await inParallel(REPORTS, async (visitor) => {
      if (visitor % every === 0 && visitor / every < RARE_FAILURES)
        await post(visitor, copy(visitor, `rare ${wordFor(visitor)}`));
      await post(visitor, copy(visitor, 'storm'));
    });
    const [storm, ...rare] = await allFailures(collector);
    let kept = 0;
    for (const { id, count } of rare)
      kept += Number(count === 1 && (await list('reports', { cause: id })).length === 1);
    console.log(`Whole reports of ${Math.round(gzipBytes / 1024)} KB gzipped: ${reports} a second`);
    check('Rare failures with their report', kept, kept === RARE_FAILURES, RARE_FAILURES);
    check("The storm's count", storm.count, storm.count === REPORTS, REPORTS);
    check(
      "The storm's people",
      storm.people,
      Math.abs(storm.people / REPORTS - 1) <= 0.02,
      `within 2% of ${REPORTS}`,
    );

    const summaries = Math.ceil(REPORTS / 10);
    let wanted = 0;
    const counts = await inParallel(summaries, async (index) => {
      const visitor = REPORTS + index;
      const response = await post(
        visitor,
        copy(visitor, 'storm', ({ priority }) => priority <= 3),
        '?summary',
      );
      wanted += Number(response.wanted);
    });
    const [{ count }] = await allFailures(collector);
    console.log(`Summaries, counted without a report: ${counts} a second`);
    check('The count after them', count, count === REPORTS + summaries && !wanted, REPORTS + summaries);
  } finally {
    await collector.stop();
  }
  const kilobytes = Math.round(collector.bytes() / 1024);
  check('KB on disk', kilobytes, kilobytes <= MAX_KB, `at most ${Math.round(MAX_KB)}`);
}

/** All but the newest reports have ten events, without the requests' details, which an indexed search never reads. */
async function measureSearch(copy, slimCopy, gzipBytes) {
  const collector = await startCollector('100GB');
  const { post, get } = collector;
  const whole = Math.min(1000, REPORTS >> 1);
  try {
    let oldest;
    await inParallel(REPORTS - whole, async (visitor) => {
      const { id } = await post(visitor, slimCopy(visitor, `No order ${100_000 + visitor}`));
      if (!visitor) oldest = id;
    });
    await inParallel(whole, (index) => post(index, copy(REPORTS + index, 'storm')));
    for (const q of [
      oldest,
      'visitor7@example.com',
      'No order 100007',
      'TypeError',
      '/api/products?page=3',
    ]) {
      const times = [];
      while (times.length < SAMPLES) times.push(await milliseconds(() => get('api/reports', { q })));
      const isFound = (await get('api/reports', { q })).items.length > 0;
      check(
        `Search for ${q}, in ms`,
        median(times).toFixed(1),
        isFound && median(times) < 100,
        'found in under 100',
      );
    }

    async function uploadTime() {
      const times = [];
      while (times.length < 100) {
        const body = copy(times.length, 'storm');
        times.push(await milliseconds(() => post(1, body)));
      }
      return times.reduce((sum, time) => sum + time) / times.length;
    }
    const alone = await uploadTime();
    let isSearching = true;
    const searching = (async () => {
      while (isSearching) await get('api/reports', { q: 'text that is in no report' });
    })();
    const ratio = (await uploadTime()) / alone;
    isSearching = false;
    await searching;
    check(
      'An upload during a search through bodies, against one alone',
      ratio.toFixed(2),
      ratio <= 1.5,
      'at most 1.5',
    );
  } finally {
    await collector.stop();
  }

  const small = await startCollector('100GB');
  await inParallel(whole, (visitor) => small.post(visitor, copy(visitor, 'storm'))).finally(small.stop);
  const ratio = small.bytes() / whole / gzipBytes;
  check("Disk against the reports' gzip size", ratio.toFixed(2), ratio <= 2, 'at most 2');
}

const recorded = await recordReport();
const gzipBytes = gzipSync(JSON.stringify(recorded)).length;
const withoutBodies = recorded.events.slice(-10).map(({ http, ...event }) => event);
console.log(`Node ${process.versions.node}, ${cpus().length} × ${cpus()[0].model}, ${REPORTS} reports`);
if (process.env.ONLY !== 'search') await measureStorm(copiesOf(recorded), gzipBytes);
if (process.env.ONLY !== 'storm')
  await measureSearch(copiesOf(recorded), copiesOf({ ...recorded, events: withoutBodies }), gzipBytes);

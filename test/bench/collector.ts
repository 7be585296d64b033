// node --import tsx test/bench/collector.ts [events]      after npm run build
// Fills the built collector over HTTP, and in alternate rounds puts the same events straight into SQLite.
import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { statSync } from 'node:fs';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { loadSqlite } from '../../src/node/collector/store/database.js';
import { USER_AGENTS, wordFor } from '../support/collector.js';
import { anError, aReport, aRequest, collect, send, temporaryFolder, upload } from '../support/uploads.js';

const TOTAL_EVENTS = Number(process.argv[2] ?? 1_000_000);
const ROUNDS = 10;
const EVENTS_PER_REPORT = 20;
const SENDERS = 8;
const CAUSES = 500;
const PAGE_SAMPLES = 20;
const SITES = ['https://shop.example', 'https://blog.example'];
const BROWSERS = Object.values(USER_AGENTS);

/** A filter that nothing matches makes a list look at every row. */
const LISTS = [
  'causes?status=open',
  'causes?sort=count',
  'causes?sort=people',
  `causes?site=${SITES[0]}&browser=Firefox`,
  'causes?release=absent',
  'reports',
  `reports?site=${SITES[0]}&browser=Firefox`,
  'reports?release=absent',
  'filters',
];

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const responseText = JSON.stringify({
  items: Array.from({ length: 5 }, (_, id) => ({ id, name: 'Storm lantern', price: 48 })),
});

function makeReport(number, round) {
  const load = randomBytes(10).toString('hex');
  const responseBody = { kind: 'text', text: responseText, size: responseText.length };
  const cause = wordFor(number % CAUSES);
  const events = [
    ...Array.from({ length: EVENTS_PER_REPORT - 1 }, () => aRequest({ responseBody })),
    anError(`Cannot read ${cause}`, [
      { function: 'pay', file: 'https://shop.example/app.js', line: 1, column: 90 },
    ]),
  ].map((event, index) => ({ ...event, id: `${load}-${index}`, tab: load }));
  return aReport(events, {
    id: load.toUpperCase(),
    release: `2.4.${round}`,
    userAgent: BROWSERS[number % BROWSERS.length],
    user: { id: number },
    url: SITES[number % SITES.length],
  });
}

/** One table and one index, with the collector's driver and durability. */
function openDirect(reportsPerCommit) {
  const db = new (loadSqlite())(join(temporaryFolder(), 'direct.sqlite'));
  db.exec(
    'PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; CREATE TABLE events (id TEXT PRIMARY KEY, json TEXT)',
  );
  const insert = db.prepare('INSERT OR IGNORE INTO events VALUES (?, ?)');
  return async (reports) => {
    for (let first = 0; first < reports.length; first += reportsPerCommit) {
      db.exec('BEGIN');
      for (const { events } of reports.slice(first, first + reportsPerCommit)) {
        for (const event of events) insert.run(event.id, JSON.stringify(event));
      }
      db.exec('COMMIT');
      await nextTurn();
    }
  };
}

async function milliseconds(action) {
  const start = performance.now();
  await action();
  return performance.now() - start;
}

const data = temporaryFolder();
const collector = await collect(data, ['--rate', '1000000', '--max-size', '100GB']);
const direct = {
  'direct, a commit each report': openDirect(1),
  [`direct, a commit each ${SENDERS}`]: openDirect(SENDERS),
};

async function uploadAll(bodies) {
  const sender = async () => {
    for (let body; (body = bodies.pop());) {
      const { status, text } = await upload(collector.url, body);
      if (status !== 200) throw new Error(text);
    }
  };
  await Promise.all(Array.from({ length: SENDERS }, sender));
}

async function read(path) {
  const { status, text } = await send(`${collector.url}/api/${path}`);
  if (status !== 200) throw new Error(`${path}: ${text}`);
  return JSON.parse(text);
}

async function timePage(path) {
  const times = [];
  while (times.length < PAGE_SAMPLES) times.push(await milliseconds(() => read(path)));
  return Number(median(times).toFixed(2));
}

try {
  const rows = {};
  const events = TOTAL_EVENTS / ROUNDS;
  for (let round = 1; round <= ROUNDS; round++) {
    const reports = Array.from({ length: events / EVENTS_PER_REPORT }, (_, index) =>
      makeReport(index, round),
    );
    const bodies = reports.map((report) => Buffer.from(JSON.stringify(report)));
    const rate = async (action) => Math.round((events / (await milliseconds(action))) * 1000);
    const row = (rows[round * events] = {});
    for (const [name, insert] of Object.entries(direct)) row[name] = await rate(() => insert(reports));
    row.collector = await rate(() => uploadAll(bodies));
    row['RSS MiB'] = Math.round(execFileSync('ps', ['-o', 'rss=', '-p', `${collector.pid}`]) / 1024);
    row['failures ms'] = await timePage('causes');
    row['open ms'] = await timePage(`report?id=${reports[0].id}`);
  }
  console.log(
    `Node ${process.versions.node}, ${cpus().length} × ${cpus()[0].model}. Rates are events a second.`,
  );
  console.table(rows);
  const all = Object.values(rows);
  for (const name of Object.keys(direct)) {
    console.log(
      `Ingest against ${name}: ${median(all.map((row) => row.collector / row[name])).toFixed(2)} (target: 0.5 or more)`,
    );
  }
  console.log(`Ingest: ${median(all.map((row) => row.collector))} events a second`);
  const [{ id }] = (await read('causes')).items;
  const lists = {};
  for (const path of [...LISTS, `reports?cause=${id}`, `cause?id=${id}`, `occurrence?cause=${id}`])
    lists[path] = await timePage(path);
  console.table(lists);
  console.log(
    `The slowest list at ${TOTAL_EVENTS} events: ${Math.max(...Object.values(lists))} ms (target: 50 or less)`,
  );
  console.log(
    `On disk: ${Math.round(statSync(join(data, 'reports.sqlite')).size / TOTAL_EVENTS)} bytes an event`,
  );
  let after = '';
  const search = await milliseconds(async () => {
    while (after !== undefined) after = (await read(`reports?q=absent&after=${after}`)).next;
  });
  console.log(`Searching everything for text that is not there: ${(search / 1000).toFixed(1)} s`);
} finally {
  await collector.stop();
}

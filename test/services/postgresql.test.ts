import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, before, test } from 'node:test';
import pg from 'pg';
import { createLogger } from '../../src/node/index.js';
import { until } from '../support/until.js';
import { anError, aReport, collect, temporaryFolder, upload } from '../support/uploads.js';
import { findProgram, freePort, startDaemon } from './daemons.js';

const VERSIONS = '/usr/lib/postgresql';
const folder = mkdtempSync(join(tmpdir(), 'glowbug-postgres-'));
let url, pool, start, stop;

function program(name) {
  const versions = existsSync(VERSIONS) ? readdirSync(VERSIONS) : [];
  return findProgram(name, 'postgresql', ...versions.map((version) => join(VERSIONS, version, 'bin', name)));
}

const rows = async (sql) => (await pool.query({ text: sql, rowMode: 'array' })).rows;

before(async () => {
  const options = { cwd: folder };
  // PostgreSQL refuses to run as root.
  if (process.getuid() === 0) {
    [options.uid, options.gid] = ['-u', '-g'].map((flag) => Number(execFileSync('id', [flag, 'postgres'])));
    chownSync(folder, options.uid, options.gid);
  }
  execFileSync(
    program('initdb'),
    ['-D', 'data', '-U', 'test', '-A', 'trust', '-E', 'UTF8', '--no-locale', '--no-sync'],
    options,
  );
  const port = await freePort();
  start = () =>
    startDaemon(
      program('postgres'),
      ['-D', 'data', '-h', '127.0.0.1', '-p', `${port}`, '-k', ''],
      port,
      options,
    );
  stop = await start();
  url = `postgres://test@127.0.0.1:${port}/postgres`;
  pool = new pg.Pool({ connectionString: url });
  pool.on('error', () => {});
  await until(() => pool.query('SELECT 1').catch(() => false));
});

after(async () => {
  await pool?.end();
  await stop?.();
  rmSync(folder, { recursive: true, force: true });
});

test('the default columns take any text, in order, and a refused row costs only itself', async () => {
  await pool.query(`CREATE TABLE log (n serial, timestamp timestamptz, priority integer, priority_name text,
    message text CHECK (message <> 'refused'), extra jsonb)`);
  const errors = [];
  const logger = createLogger({
    writers: [{ name: 'db', db: pool, table: 'public.log' }],
    processors: [(event) => ({ ...event, timestamp: 1_800_000_000_123 })],
    onError: (error) => errors.push(error.message),
  });
  logger.err("'); DROP TABLE log; -- $1", { order: 7 });
  logger.info('refused');
  logger.warn('nul\0', { text: '\0\ud800😀\\u0000' });
  await logger.shutdown();
  const time = new Date(1_800_000_000_123);
  assert.deepEqual(
    await rows('SELECT timestamp, priority, priority_name, message, extra FROM log ORDER BY n'),
    [
      [time, 3, 'ERR', "'); DROP TABLE log; -- $1", { order: 7 }],
      [time, 4, 'WARN', 'nul\ufffd', { text: '\ufffd\ufffd😀\\u0000' }],
    ],
  );
  assert.match(errors.join(), /^The db writer could not deliver an event: .*check constraint/);
});

test("a collector's JSON config sends reports on to PostgreSQL", async () => {
  await pool.query('CREATE TABLE failures (msg text, report text)');
  const config = join(temporaryFolder(), 'glowbug.json');
  const columnMap = { msg: 'message', report: 'extra.report.id' };
  const json = JSON.stringify({ writers: [{ name: 'db', db: url, table: 'failures', columnMap }] });
  // As Windows PowerShell saves it.
  writeFileSync(config, `\ufeff${json}`, 'utf16le');
  const collector = await collect(temporaryFolder(), ['--config', config]);
  await upload(collector.url, aReport([anError('boom')], { id: 'R-1' })).finally(collector.stop);
  assert.deepEqual(await rows('SELECT * FROM failures'), [['TypeError: boom', 'R-1']]);
});

test('events logged while PostgreSQL restarts arrive, in order', async () => {
  await pool.query('CREATE TABLE restart (n serial, message text)');
  const errors = [];
  const logger = createLogger({
    writers: [{ name: 'db', db: url, table: 'restart', columnMap: { message: 'message' } }],
    onError: (error) => errors.push(error.message),
  });
  logger.info('0');
  await logger.flush();
  const stopped = stop();
  // A smart shutdown waits for the sessions, which the one that asks for this is among.
  await pool
    .query(
      `SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE backend_type = 'client backend' ORDER BY pid = pg_backend_pid()`,
    )
    .catch(() => {});
  await stopped;
  for (let index = 1; index <= 100; index++) logger.info(`${index}`);
  stop = await start();
  await logger.flush();
  await logger.shutdown();
  assert.deepEqual(errors, []);
  assert.deepEqual((await rows('SELECT message FROM restart ORDER BY n')).flat().map(Number), [
    ...Array(101).keys(),
  ]);
});

import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { loadSqlite } from '../../src/node/collector/store/database.js';
import { routesOf } from '../support/collector.js';
import { shopReport } from '../support/shop-reports.js';
import { until } from '../support/until.js';
import { CLI, collect } from '../support/uploads.js';
import { releasedFolder } from '../unit/node/collector/released/fixtures.js';

const REPORTS = 200;

/** Adds reports as schema 4 stored them, so that migrating takes long enough to be interrupted. */
function addReports(path) {
  const db = new (loadSqlite())(path);
  const insert = (sql, ...values) => Number(db.prepare(sql).run(...values).lastInsertRowid);
  const reports = Array.from({ length: REPORTS }, (_, visitor) => shopReport(visitor, 'boom'));
  db.exec('BEGIN');
  for (const { events, ...details } of reports) {
    const sql = "INSERT INTO reports (id, received, words, json) VALUES (?, ?, '', ?)";
    const report = insert(sql, details.id, Date.now(), JSON.stringify(details));
    const seqs = events.map((event) =>
      insert(
        'INSERT INTO events (id, report, json) VALUES (?, ?, ?)',
        event.id,
        report,
        JSON.stringify(event),
      ),
    );
    insert('INSERT INTO runs VALUES (?, ?, ?, ?, 0)', report, seqs[0], seqs.at(-1), events[0].tab);
  }
  db.exec('COMMIT; PRAGMA wal_checkpoint(TRUNCATE)');
  db.close();
  return reports;
}

test('a kill during migration loses nothing, and the migrated file is a fraction of the size', async () => {
  const data = releasedFolder('1f82cbf');
  const path = join(data, 'reports.sqlite');
  const reports = addReports(path);
  const before = statSync(path).size;
  const flags = ['--max-age', '100000d'];

  const killed = spawn(process.execPath, [CLI, 'collect', '--port', '0', '--data', data, ...flags]);
  let hasStarted = false;
  killed.stdout.on('data', () => (hasStarted = true));
  await until(() => statSync(`${path}-wal`, { throwIfNoEntry: false })?.size > 0).finally(() =>
    killed.kill('SIGKILL'),
  );
  await once(killed, 'close');
  assert.equal(hasStarted, false);

  const collector = await collect(data, flags);
  try {
    for (const { id, events } of reports)
      assert.deepEqual((await routesOf(collector.url).open(id)).events, events);
  } finally {
    await collector.stop();
  }
  assert.ok(statSync(path).size < before / 3);
});

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { openDatabase } from '../../../../src/node/collector/store/database.js';
import { filterChoices, latestOf, listFailures } from '../../../../src/node/collector/store/failures.js';
import { listReports } from '../../../../src/node/collector/store/reports.js';
import { temporaryFolder } from '../../../support/uploads.js';

/** The steps of SQLite's plans for the queries that `read` makes. */
function planOf(t, read) {
  const db = openDatabase(temporaryFolder(), 'write');
  t.after(db.close);
  const steps = [];
  function explain(sql, ...values) {
    steps.push(...db.all(`EXPLAIN QUERY PLAN ${sql}`, ...values).map(({ detail }) => detail));
    return [];
  }
  read({ all: explain, get: explain });
  assert.ok(steps.length);
  return steps.join('\n');
}

test('every list walks an index in its own order, and none reads the events', (t) => {
  const plan = planOf(t, (db) => {
    for (const filters of [{}, { status: 'open', site: 'a' }]) {
      for (const sort of ['lastSeen', 'count', 'people']) listFailures(db, { ...filters, sort });
      for (const cause of ['', 'id']) listReports(db, { ...filters, release: 'b', browser: 'c', cause });
    }
    latestOf(db, 'id');
  });
  assert.doesNotMatch(plan, /SCAN|TEMP B-TREE|parts/);
});

test("filtered numbers and the filters' choices come from the tallies, and not from the reports", (t) => {
  assert.doesNotMatch(
    planOf(t, (db) => listFailures(db, { release: 'b' })),
    /reports|parts|SCAN variant_people/,
  );
  assert.doesNotMatch(planOf(t, filterChoices), /reports|parts/);
});

import { setImmediate as nextTurn } from 'node:timers/promises';
import type { LogEvent } from '../../../core/log/event.js';
import type { Database } from './database.js';
import { toTag, type Tags } from '../grouping/tags.js';
import { findOccurrences } from '../grouping/occurrences.js';
import { DAY_MS, describeCause } from './count-failure.js';

const REPORTS_PER_TRANSACTION = 50;
const EVENTS_OF_REPORT =
  'SELECT seq FROM runs CROSS JOIN events ON seq BETWEEN first AND last WHERE runs.report = ?';

type ReportRow = Tags & { sender: number; bytes: number; received: number };

interface Link {
  cause: string;
  count: number;
  person: string;
}

/** A pruned report's failures stay in their cause's count and days. An erased one's do not. */
export function deleteReport(db: Database, seq: number, how: 'prune' | 'erase'): void {
  const report = db.get<ReportRow>(
    'DELETE FROM reports WHERE seq = ? RETURNING site, release, browser, person, sender, bytes, received',
    seq,
  );
  if (!report) return;
  const { site, sender, bytes } = report;
  db.run('UPDATE shares SET bytes = bytes - ? WHERE site = ? AND sender = ?', bytes, site, sender);
  db.run('DELETE FROM shares WHERE site = ? AND sender = ? AND bytes <= 0', site, sender);
  db.run(`DELETE FROM holders WHERE report = ? AND event IN (${EVENTS_OF_REPORT})`, seq, seq);
  db.run(
    `UPDATE events SET report = (SELECT max(report) FROM holders WHERE event = seq)
     WHERE report = ? AND seq IN (${EVENTS_OF_REPORT}) AND EXISTS (SELECT 1 FROM holders WHERE event = seq)`,
    seq,
    seq,
  );
  db.run(`DELETE FROM events WHERE report = ? AND seq IN (${EVENTS_OF_REPORT})`, seq, seq);
  db.run('DELETE FROM runs WHERE report = ?', seq);
  const links = db.all<Link>('SELECT cause, count, person FROM cause_reports WHERE report = ?', seq);
  db.run('DELETE FROM cause_reports WHERE report = ?', seq);
  for (const link of links) {
    uncount(db, link, report, how);
    followLatest(db, link.cause, seq, how);
  }
}

function uncount(
  db: Database,
  { cause, count, person }: Link,
  report: ReportRow,
  how: 'prune' | 'erase',
): void {
  const spread = [cause, report.release, report.browser];
  db.run(
    'UPDATE cause_spread SET count = count - ? WHERE cause = ? AND release = ? AND browser = ?',
    count,
    ...spread,
  );
  db.run(
    'DELETE FROM cause_spread WHERE cause = ? AND release = ? AND browser = ? AND count <= 0',
    ...spread,
  );
  db.run('UPDATE cause_people SET reports = reports - 1 WHERE cause = ? AND person = ?', cause, person);
  if (
    db.run('DELETE FROM cause_people WHERE cause = ? AND person = ? AND reports <= 0', cause, person).changes
  )
    db.run('UPDATE causes SET people = people - 1 WHERE id = ?', cause);
  if (how === 'prune') return;
  const day = Math.floor(report.received / DAY_MS);
  db.run('UPDATE causes SET count = count - ? WHERE id = ?', count, cause);
  db.run('UPDATE cause_days SET count = max(count - ?, 0) WHERE cause = ? AND day = ?', count, cause, day);
}

/** A cause shows its latest report's words, and goes with its last report unless it must remember its triage. */
function followLatest(db: Database, cause: string, deleted: number, how: 'prune' | 'erase'): void {
  const row = db.get<{ status: string }>(
    'SELECT status FROM causes WHERE id = ? AND last_report = ?',
    cause,
    deleted,
  );
  if (!row) return;
  const latest = db.get<Tags & { seq: number; received: number; title: string | null; json: string | null }>(
    `SELECT reports.seq, received, title, site, release, browser, reports.person, events.json FROM cause_reports
     CROSS JOIN reports ON reports.seq = cause_reports.report LEFT JOIN events ON events.id = event
     WHERE cause = ? ORDER BY cause_reports.report DESC LIMIT 1`,
    cause,
  );
  if (latest) {
    const [failure] = findOccurrences(
      latest.json ? [JSON.parse(latest.json) as LogEvent] : [],
      latest,
    ).values();
    const json = failure
      ? describeCause(failure, latest.release)
      : JSON.stringify({ title: latest.title ?? '' });
    db.run(
      'UPDATE causes SET last_report = ?, last_seen = ?, json = ? WHERE id = ?',
      latest.seq,
      latest.received,
      json,
      cause,
    );
  } else if (how === 'prune' && (row.status === 'resolved' || row.status === 'muted')) {
    db.run('UPDATE causes SET last_report = 0 WHERE id = ?', cause);
  } else {
    for (const table of ['cause_days', 'places', 'alerts'])
      db.run(`DELETE FROM ${table} WHERE cause = ?`, cause);
    db.run('DELETE FROM causes WHERE id = ?', cause);
  }
}

/** Deletes reports on request, and overwrites what they took in the files. */
export async function eraseReports(db: Database, seqs: number[]): Promise<void> {
  for (let first = 0; first < seqs.length; first += REPORTS_PER_TRANSACTION) {
    if (first) await nextTurn();
    db.transaction(() => {
      for (const seq of seqs.slice(first, first + REPORTS_PER_TRANSACTION)) deleteReport(db, seq, 'erase');
    });
  }
  db.get('PRAGMA wal_checkpoint(TRUNCATE)');
}

/** The reports whose user is `user`, or has it as their id, email or user name. */
export function reportsOfUser(db: Database, user: string): number[] {
  const rows = db.all<{ seq: number }>(
    `SELECT seq FROM reports WHERE person = ? OR ? IN (json ->> '$.user.email', json ->> '$.user.username')`,
    toTag(user),
    user,
  );
  return rows.map(({ seq }) => seq);
}

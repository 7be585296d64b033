import type { LogEvent } from '../log/event.js';
import { finalId } from '../log/order.js';
import type { Report } from '../log/report.js';
import { oneLine, toText } from '../log/text.js';
import type { Database } from './database.js';
import { findFailures, type Failure } from './failures.js';

export const DAY_MS = 24 * 60 * 60 * 1000;

interface Waiting {
  report: Report;
  failures: Map<LogEvent, Failure>;
  resolve(fresh: LogEvent[]): void;
  reject(error: unknown): void;
}

interface Run {
  first: number;
  last: number;
  event: LogEvent;
}

/**
 * Returns the function that stores a report, and resolves to the events that were new once they are on disk.
 * Reports that arrive together share one commit, as the sync is most of its cost.
 */
export function createReportSaver(db: Database, now = Date.now): (report: Report) => Promise<LogEvent[]> {
  const waiting: Waiting[] = [];

  function commit(): void {
    const batch = waiting.splice(0);
    try {
      const fresh = db.transaction(() => batch.map((one) => save(db, one, now())));
      batch.forEach((one, index) => one.resolve(fresh[index]!));
    } catch (error) {
      for (const one of batch) one.reject(error);
    }
  }

  return (report) =>
    new Promise((resolve, reject) => {
      if (waiting.push({ report, failures: findFailures(report.events), resolve, reject }) === 1)
        setImmediate(commit);
    });
}

function save(db: Database, { report, failures }: Waiting, received: number): LogEvent[] {
  const { events, earlier, ...details } = report;
  const { id, note, release, user, url } = details;
  const title = [...failures.values()].at(-1)?.title;
  const words = oneLine([id, note, release, user, url].map((field) => toText(field ?? '')).join(' '));
  // The failure may be in a later part of a split report.
  const { seq } = db.get<{ seq: number }>(
    `INSERT INTO reports (id, received, title, words, json) VALUES (?, ?, ?, ?, ?)
     ON CONFLICT (id) DO UPDATE SET title = coalesce(title, excluded.title) RETURNING seq`,
    id,
    received,
    title ? oneLine(title) : null,
    words,
    // An earlier report delivered these, so their ids are enough.
    JSON.stringify({ ...details, earlierIds: earlier?.map(finalId) }),
  )!;
  const fresh = saveEvents(db, seq, events);
  for (const event of fresh) {
    const failure = failures.get(event);
    if (failure) countFailure(db, failure, seq, received, release);
  }
  return fresh;
}

function saveEvents(db: Database, report: number, events: LogEvent[]): LogEvent[] {
  const fresh: LogEvent[] = [];
  const runs: Run[] = [];
  for (const event of events) {
    const { changes, lastInsertRowid } = db.run(
      'INSERT OR IGNORE INTO events (id, report, json) VALUES (?, ?, ?)',
      event.id,
      report,
      JSON.stringify(event),
    );
    if (changes) fresh.push(event);
    const seq = changes ? Number(lastInsertRowid) : shareEvent(db, event.id, report);
    const run = runs.at(-1);
    if (run?.last === seq - 1 && run.event.tab === event.tab) run.last = seq;
    else runs.push({ first: seq, last: seq, event });
  }
  for (const { first, last, event } of runs) {
    db.run(
      `INSERT INTO runs (report, first, last, tab, timestamp) VALUES (?, ?, ?, ?, ?)
       ON CONFLICT DO UPDATE SET last = max(last, excluded.last)`,
      report,
      first,
      last,
      event.tab ?? null,
      event.timestamp,
    );
  }
  return fresh;
}

function shareEvent(db: Database, id: string, report: number): number {
  const sql = 'UPDATE events SET report = max(report, ?) WHERE id = ? RETURNING seq';
  return db.get<{ seq: number }>(sql, report, id)!.seq;
}

function countFailure(
  db: Database,
  failure: Failure,
  report: number,
  received: number,
  release?: string,
): void {
  const { cause, count, title, frame } = failure;
  db.run(
    `INSERT INTO causes (id, count, first_seen, last_seen, last_report, json) VALUES (?, ?, ?, ?, ?, ?)
     ON CONFLICT (id) DO UPDATE SET count = count + excluded.count, last_seen = excluded.last_seen,
       last_report = max(last_report, excluded.last_report), json = excluded.json`,
    cause,
    count,
    received,
    received,
    report,
    JSON.stringify({ title, frame, release }),
  );
  db.run(
    'INSERT INTO cause_days VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET count = count + excluded.count',
    cause,
    Math.floor(received / DAY_MS),
    count,
  );
  db.run('INSERT OR IGNORE INTO cause_reports VALUES (?, ?)', cause, report);
}

import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Database } from './database.js';

/** About how long one transaction may keep uploads waiting. */
const SLICE_MS = 20;
/** Between an upload and the check of the limits, so that a busy collector does not check after each one. */
const DELAY_MS = 250;
/** For the age limit, when nothing arrives. */
const IDLE_INTERVAL_MS = 60_000;

interface Retention {
  maxAge: number;
  maxBytes: number;
}

/** Prunes now, every minute, and soon after each `request`. */
export function startPruning(
  db: Database,
  retention: Retention,
  onError: (error: unknown) => void,
): { request(): void; stop(): Promise<void> } {
  const stopped = new AbortController();
  let running = Promise.resolve();
  let timer: NodeJS.Timeout | undefined;
  const run = () => {
    timer = undefined;
    running = running.then(() => prune(db, retention, stopped.signal)).catch(onError);
  };
  const request = () => {
    timer ??= setTimeout(run, DELAY_MS).unref();
  };
  const interval = setInterval(request, IDLE_INTERVAL_MS).unref();
  run();
  return {
    request,
    stop() {
      clearInterval(interval);
      stopped.abort();
      return running;
    },
  };
}

/** Deletes the oldest reports until both limits hold. The newest report is never deleted for its size. */
export async function prune(
  db: Database,
  { maxAge, maxBytes }: Retention,
  signal?: AbortSignal,
): Promise<void> {
  function nextDue(): number | undefined {
    const oldest = db.get<{ seq: number; received: number; newest: number }>(
      'SELECT seq, received, (SELECT max(seq) FROM reports) AS newest FROM reports ORDER BY seq LIMIT 1',
    );
    if (!oldest) return undefined;
    const due =
      oldest.received < Date.now() - maxAge || (oldest.seq < oldest.newest && usedBytes(db) > maxBytes);
    return due ? oldest.seq : undefined;
  }

  while (!signal?.aborted && nextDue()) {
    const deadline = performance.now() + SLICE_MS;
    db.transaction(() => {
      for (let report = nextDue(); report; report = performance.now() < deadline ? nextDue() : undefined) {
        deleteReport(db, report);
      }
    });
    await nextTurn();
  }
}

/** Freed pages are used again, so the file stops growing rather than shrinks. */
export function usedBytes(db: Database): number {
  return db.get<{ bytes: number }>(
    `SELECT (page_count - freelist_count) * page_size AS bytes
     FROM pragma_page_count, pragma_freelist_count, pragma_page_size`,
  )!.bytes;
}

function deleteReport(db: Database, report: number): void {
  db.run(
    `DELETE FROM events WHERE seq IN (
       SELECT seq FROM runs CROSS JOIN events ON seq BETWEEN first AND last
       WHERE runs.report = ? AND events.report = runs.report)`,
    report,
  );
  db.run('DELETE FROM runs WHERE report = ?', report);
  db.run('DELETE FROM cause_reports WHERE report = ?', report);
  db.run('DELETE FROM cause_days WHERE cause IN (SELECT id FROM causes WHERE last_report = ?)', report);
  db.run('DELETE FROM causes WHERE last_report = ?', report);
  db.run('DELETE FROM reports WHERE seq = ?', report);
}

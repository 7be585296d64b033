import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Database } from './database.js';
import { deleteReport } from './delete-report.js';
import { chooseEvicted } from './eviction.js';

/** About how long one transaction may keep uploads waiting. */
const SLICE_MS = 20;
/** Between an upload and the check of the limits, so that a busy collector does not check after each one. */
const DELAY_MS = 250;
/** Once this much of the size limit has arrived, the check does not wait. */
const SHARE_BETWEEN_CHECKS = 1 / 16;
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
): { request(addedBytes: number): void; stop(): Promise<void> } {
  const stopped = new AbortController();
  let running = Promise.resolve();
  let timer: NodeJS.Timeout | undefined;
  let uncheckedBytes = 0;
  const run = () => {
    clearTimeout(timer);
    timer = undefined;
    uncheckedBytes = 0;
    running = running.then(() => prune(db, retention, stopped.signal)).catch(onError);
  };
  const request = (addedBytes = 0) => {
    uncheckedBytes += addedBytes;
    if (uncheckedBytes > retention.maxBytes * SHARE_BETWEEN_CHECKS) run();
    else timer ??= setTimeout(run, DELAY_MS).unref();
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

/** Deletes reports until both limits hold: those that are too old, and then those of whoever takes the most room. */
export async function prune(
  db: Database,
  { maxAge, maxBytes }: Retention,
  signal?: AbortSignal,
): Promise<void> {
  let evicted: number[] = [];
  function nextDue(): number | undefined {
    const oldest = db.get<{ seq: number; received: number }>(
      'SELECT seq, received FROM reports ORDER BY seq LIMIT 1',
    );
    if (oldest && oldest.received < Date.now() - maxAge) return oldest.seq;
    if (usedBytes(db) <= maxBytes) return undefined;
    if (!evicted.length) evicted = chooseEvicted(db);
    return evicted.shift();
  }

  while (!signal?.aborted) {
    const first = nextDue();
    if (!first) return;
    const deadline = performance.now() + SLICE_MS;
    db.transaction(() => {
      for (
        let report: number | undefined = first;
        report;
        report = performance.now() < deadline ? nextDue() : undefined
      ) {
        deleteReport(db, report, 'prune');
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

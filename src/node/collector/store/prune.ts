import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Database } from './database.js';
import { deleteReport } from './delete-report.js';
import { chooseEvicted } from './eviction.js';
import { expireTotals } from './expire-totals.js';

/** About how long one transaction may keep uploads waiting. */
const SLICE_MS = 20;
const EXPIRY_INTERVAL_MS = 60_000;
/** An upload brings the next check of the age limit forward to this long after it. */
const EXPIRY_DELAY_MS = 250;
/** Eviction starts a little below the size limit, so that the file stays within it, and frees room for many reports. */
const FILL = { start: 0.97, stop: 0.95 };

export interface Retention {
  maxAge: number;
  maxBytes: number;
}

/** Prunes now, every minute, and after an upload that `noteUpload` finds to have filled the store. */
export function startPruning(
  db: Database,
  retention: Retention,
  onError: (error: unknown) => void,
): { noteUpload(): Promise<void>; stop(): Promise<void> } {
  const stopped = new AbortController();
  let running: Promise<void> | undefined;
  let timer: NodeJS.Timeout | undefined;
  let totalsExpiredAt = -Infinity;

  async function pruneAll(): Promise<void> {
    await prune(db, retention, stopped.signal);
    if (
      stopped.signal.aborted ||
      performance.now() - totalsExpiredAt < Math.min(EXPIRY_INTERVAL_MS, retention.maxAge) / 2
    )
      return;
    totalsExpiredAt = performance.now();
    await inSlices(db, expireTotals(db, retention), stopped.signal);
  }

  function run(): Promise<void> {
    clearTimeout(timer);
    timer = undefined;
    running ??= pruneAll()
      .catch(onError)
      .finally(() => (running = undefined));
    return running;
  }

  const interval = setInterval(
    () => void run(),
    Math.min(EXPIRY_INTERVAL_MS, Math.max(retention.maxAge, 1000)),
  ).unref();
  void run();
  return {
    async noteUpload() {
      if (stopped.signal.aborted) return;
      const used = usedBytes(db);
      // Past the limit itself the upload waits, so that senders cannot outrun eviction.
      if (used > retention.maxBytes) await run();
      else if (used > retention.maxBytes * FILL.start) void run();
      else timer ??= setTimeout(() => void run(), EXPIRY_DELAY_MS).unref();
    },
    async stop() {
      clearInterval(interval);
      clearTimeout(timer);
      stopped.abort();
      await running;
    },
  };
}

/** Runs a generator's steps in short transactions, and serves requests between them. */
export async function inSlices(db: Database, steps: Iterator<unknown>, signal?: AbortSignal): Promise<void> {
  function slice(): boolean {
    const deadline = performance.now() + SLICE_MS;
    while (performance.now() < deadline) if (steps.next().done) return false;
    return true;
  }
  while (!signal?.aborted && db.transaction(slice)) await nextTurn();
}

function* deletions(db: Database, { maxAge, maxBytes }: Retention): Generator<void> {
  const oldest = () =>
    db.get<{ seq: number; received: number }>('SELECT seq, received FROM reports ORDER BY seq LIMIT 1');
  for (let report = oldest(); report && report.received < Date.now() - maxAge; report = oldest())
    yield deleteReport(db, report.seq);
  if (usedBytes(db) <= maxBytes * FILL.start) return;
  const excess = () => usedBytes(db) - maxBytes * FILL.stop;
  for (
    let chosen = chooseEvicted(db, excess());
    chosen.length;
    chosen = excess() > 0 ? chooseEvicted(db, excess()) : []
  )
    for (const report of chosen) yield deleteReport(db, report);
}

/** Deletes reports until both limits hold: those that are too old, and then those least worth keeping. */
export const prune = (db: Database, retention: Retention, signal?: AbortSignal): Promise<void> =>
  inSlices(db, deletions(db, retention), signal);

/** Freed pages are used again, so the file stops growing rather than shrinks. */
export function usedBytes(db: Database): number {
  return db.get<{ bytes: number }>(
    `SELECT (page_count - freelist_count) * page_size AS bytes
     FROM pragma_page_count, pragma_freelist_count, pragma_page_size`,
  )!.bytes;
}

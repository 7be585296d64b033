import type { LogEvent } from '../../../core/log/event.js';
import { finalId, PENDING } from '../../../core/log/order.js';
import { ERR } from '../../../core/log/priorities.js';
import type { Report } from '../../../core/log/report.js';
import { oneLine, toText } from '../../../core/log/text.js';
import type { Database } from './database.js';
import { tagsOf, type Tags } from '../grouping/tags.js';
import { digestOf, findOccurrences, type Occurrence } from '../grouping/occurrences.js';
import type { Mapping } from '../maps/mapping.js';
import { HttpError } from '../http-error.js';
import { countFailure, type Arrival } from './count-failure.js';

/** About what rows and their index entries take beside their JSON. */
const ROW_BYTES = { report: 200, event: 100, failure: 500 };
const MAX_REPORTS_AWAITED = 32;

export interface SaverOptions {
  /** For all the parts of one report. */
  maxReportBytes?: number;
  /** Whether anyone will send the alerts. */
  keepsAlerts?: boolean;
  now?: () => number;
}

/** What is known of an upload besides its body. */
export interface UploadContext {
  origin?: string;
  sender?: string;
  mappings?: Map<string, Mapping>;
}

export interface Saved {
  /** The events that were new. */
  fresh: LogEvent[];
  isNewReport: boolean;
  bytes: number;
  hasAlerts: boolean;
}

interface Upload extends UploadContext {
  report: Report;
  tags: Tags;
  failures: Map<LogEvent, Occurrence>;
}

interface EventRow {
  event: LogEvent;
  json: string;
  mapping: string | null;
  bytes: number;
}

type ReportRow = Tags & { seq: number; sender: number; bytes: number };

/**
 * Returns the function that stores a report, and resolves once it is on disk. Reports that arrive together share one
 * commit, as the sync is most of its cost.
 */
export function createReportSaver(
  db: Database,
  options: SaverOptions = {},
): (report: Report, context?: UploadContext) => Promise<Saved> {
  const waiting: { upload: Upload; resolve(saved: Saved): void; reject(error: unknown): void }[] = [];

  function commit(): void {
    const batch = waiting.splice(0);
    try {
      const results = db.transaction(() => batch.map(({ upload }) => save(db, upload, options)));
      results.forEach((result, index) =>
        result instanceof HttpError ? batch[index]!.reject(result) : batch[index]!.resolve(result),
      );
    } catch (error) {
      for (const one of batch) one.reject(error);
    }
  }

  /** Waits for as long as each turn of the event loop brings another report. */
  function commitWhenQuiet(waitingBefore: number): void {
    const isGrowing = waiting.length > waitingBefore && waiting.length < MAX_REPORTS_AWAITED;
    if (isGrowing) setImmediate(commitWhenQuiet, waiting.length);
    else commit();
  }

  return (report, context = {}) =>
    new Promise((resolve, reject) => {
      const tags = tagsOf(report, context.origin);
      const failures = findOccurrences(report.events, tags, context.mappings);
      const upload = { ...context, report, tags, failures };
      if (waiting.push({ upload, resolve, reject }) === 1) setImmediate(commitWhenQuiet, 0);
    });
}

const totalBytes = (rows: EventRow[]) => rows.reduce((sum, { bytes }) => sum + bytes, 0);

function save(db: Database, upload: Upload, options: SaverOptions): Saved | HttpError {
  const { maxReportBytes = Infinity, keepsAlerts, now = Date.now } = options;
  const { events, earlier, ...details } = upload.report;
  const { id, known } = findEarlierPart(db, details.id, upload.tags.site);
  // An earlier report delivered these, so their ids are enough.
  const json = JSON.stringify({ ...details, id, earlierIds: earlier?.map(finalId) });
  const rows = events.map((event) => toRow(event, upload));
  const ownBytes = known ? 0 : json.length + ROW_BYTES.report;
  const room = maxReportBytes - (known?.bytes ?? ownBytes);
  // A repeat adds nothing, and must still be acknowledged.
  if (totalBytes(rows) > room && totalBytes(rows.filter(({ event }) => !priorityOf(db, event.id))) > room)
    return new HttpError(
      413,
      `The report, with all its parts, would be larger than ${maxReportBytes} bytes.`,
    );

  const received = now();
  const stored = known ?? insertReport(db, id, json, upload, received);
  const { freshRows, shared } = saveEvents(db, stored.seq, rows);
  const fresh = freshRows.map(({ event }) => event);
  const bytes = ownBytes + totalBytes(freshRows) + shared * ROW_BYTES.event;
  // The failure may be in a later part of a split report.
  const title = [...upload.failures.values()].at(-1)?.title;
  db.run(
    'UPDATE reports SET title = coalesce(title, ?), bytes = bytes + ? WHERE seq = ?',
    title ? oneLine(title) : null,
    bytes,
    stored.seq,
  );
  db.run(
    'INSERT INTO shares VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET bytes = bytes + excluded.bytes',
    stored.site,
    stored.sender,
    bytes,
  );
  const alerts = countFailures(db, fresh, upload.failures, { ...stored, received }).filter(
    ({ alert }) => alert && keepsAlerts,
  );
  for (const { cause, alert } of alerts)
    db.run('REPLACE INTO alerts (cause, kind) VALUES (?, ?)', cause, alert!);
  return { fresh, isNewReport: !known, bytes, hasAlerts: alerts.length > 0 };
}

/** One site cannot add to another's report: its own is kept under a longer id. */
function findEarlierPart(db: Database, id: string, site: string): { id: string; known?: ReportRow } {
  const known = db.get<ReportRow>(
    'SELECT seq, site, release, browser, person, sender, bytes FROM reports WHERE id = ?',
    id,
  );
  const isAnothers = known?.site && site && known.site !== site;
  return isAnothers
    ? findEarlierPart(db, `${id}-${digestOf(site).slice(0, 6).toUpperCase()}`, site)
    : { id, known };
}

function insertReport(db: Database, id: string, json: string, upload: Upload, received: number): ReportRow {
  const { report, tags } = upload;
  const words = oneLine(
    [id, report.note, report.release, report.user, report.url].map((field) => toText(field ?? '')).join(' '),
  );
  const sender = parseInt(digestOf(upload.sender ?? '').slice(0, 4), 16);
  const { lastInsertRowid } = db.run(
    'INSERT INTO reports (id, received, words, json, site, release, browser, person, sender) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)',
    id,
    received,
    words,
    json,
    tags.site,
    tags.release,
    tags.browser,
    tags.person,
    sender,
  );
  return { ...tags, seq: Number(lastInsertRowid), sender, bytes: 0 };
}

function toRow(event: LogEvent, { mappings, failures }: Upload): EventRow {
  const json = JSON.stringify(event);
  const found = mappings?.get(event.id);
  const mapping = found && Object.keys(found.frames).length ? JSON.stringify(found) : null;
  const overhead = failures.has(event) ? ROW_BYTES.failure : ROW_BYTES.event;
  return { event, json, mapping, bytes: Buffer.byteLength(json) + (mapping?.length ?? 0) + overhead };
}

/** Returns those that were new, and how many more the report now shares with others. */
function saveEvents(
  db: Database,
  report: number,
  rows: EventRow[],
): { freshRows: EventRow[]; shared: number } {
  const freshRows: EventRow[] = [];
  let shared = 0;
  const runs: { first: number; last: number; event: LogEvent }[] = [];
  for (const row of rows) {
    const { event, json, mapping } = row;
    const { changes, lastInsertRowid } = db.run(
      'INSERT OR IGNORE INTO events (id, report, json, mapping) VALUES (?, ?, ?, ?)',
      event.id,
      report,
      json,
      mapping,
    );
    if (changes) freshRows.push(row);
    const { seq, added } = changes
      ? { seq: Number(lastInsertRowid), added: 0 }
      : shareEvent(db, event.id, report);
    shared += added;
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
  return { freshRows, shared };
}

function shareEvent(db: Database, id: string, report: number): { seq: number; added: number } {
  const stored = db.get<{ seq: number; report: number }>('SELECT seq, report FROM events WHERE id = ?', id)!;
  if (stored.report === report) return { seq: stored.seq, added: 0 };
  const { changes } = db.run('INSERT OR IGNORE INTO holders VALUES (?, ?)', stored.seq, report);
  return { seq: stored.seq, added: Number(changes) };
}

function priorityOf(db: Database, id: string): { priority: number } | undefined {
  return db.get("SELECT json ->> 'priority' AS priority FROM events WHERE id = ?", id);
}

/** A failure and its stand-in count once, whichever comes first. */
function countFailures(
  db: Database,
  fresh: LogEvent[],
  failures: Map<LogEvent, Occurrence>,
  arrival: Arrival,
) {
  const failed = fresh.filter((event) => failures.has(event));
  const ids = new Set(failed.map(({ id }) => id));
  return failed.flatMap((event) => {
    const isTruncated = event.id.endsWith(PENDING);
    const twin = isTruncated ? finalId(event) : event.id + PENDING;
    const isCounted = ids.has(twin) ? isTruncated : (priorityOf(db, twin)?.priority ?? Infinity) <= ERR;
    return isCounted ? [] : countFailure(db, event, failures.get(event)!, arrival);
  });
}

import type { Database } from './database.js';
import { DAY_MS } from './report-saver.js';
import type { CauseView, Page, ReportSummary } from './views.js';

export const PAGE_SIZE = 50;
const TREND_DAYS = 14;

interface CauseRow {
  id: string;
  count: number;
  first_seen: number;
  last_seen: number;
  last_report: number;
  json: string;
  days: string;
}

export interface ReportRow {
  seq: number;
  received: number;
  title: string | null;
  json: string;
}

// Every query here walks an index for one page, so none slows down as the store grows.

const SELECT_CAUSES = `SELECT *,
  (SELECT json_group_object(CAST(day AS TEXT), count) FROM cause_days WHERE cause = causes.id AND day > ?) AS days
  FROM causes`;

export function listCauses(db: Database, after = ''): Page<CauseView> {
  const [report, id = ''] = after.split('.');
  const rows = db.all<CauseRow>(
    `${SELECT_CAUSES} WHERE (last_report, id) < (?, ?) ORDER BY last_report DESC, id DESC LIMIT ?`,
    today() - TREND_DAYS,
    toSeq(report),
    id,
    PAGE_SIZE + 1,
  );
  return toPage(rows, toCause, (row) => `${row.last_report}.${row.id}`);
}

export function findCause(db: Database, id: string): CauseView | undefined {
  const row = db.get<CauseRow>(`${SELECT_CAUSES} WHERE id = ?`, today() - TREND_DAYS, id);
  return row && toCause(row);
}

/** Newest first: all reports, or those with one cause. */
export function listReports(db: Database, after?: string, cause?: string): Page<ReportSummary> {
  const rows = cause
    ? db.all<ReportRow>(
        `SELECT seq, received, title, json FROM cause_reports CROSS JOIN reports ON seq = report
         WHERE cause = ? AND report < ? ORDER BY report DESC LIMIT ?`,
        cause,
        toSeq(after),
        PAGE_SIZE + 1,
      )
    : db.all<ReportRow>(
        'SELECT seq, received, title, json FROM reports WHERE seq < ? ORDER BY seq DESC LIMIT ?',
        toSeq(after),
        PAGE_SIZE + 1,
      );
  return toPage(rows, toSummary, (row) => String(row.seq));
}

/** A person who quotes an id may not keep its capitals. */
export function findReport(db: Database, id: string): ReportRow | undefined {
  const sql = 'SELECT seq, received, title, json FROM reports WHERE id = ?';
  return db.get<ReportRow>(sql, id) ?? db.get<ReportRow>(sql, id.toUpperCase());
}

export function toSummary({ json, received, title }: ReportRow): ReportSummary {
  const { earlierIds, ...details } = JSON.parse(json) as ReportSummary & { earlierIds?: string[] };
  return { ...details, received, title: title ?? undefined };
}

export function toSeq(cursor = ''): number {
  return /^\d{1,15}$/.test(cursor) ? Number(cursor) : Number.MAX_SAFE_INTEGER;
}

function today(): number {
  return Math.floor(Date.now() / DAY_MS);
}

function toCause({ id, count, first_seen, last_seen, json, days }: CauseRow): CauseView {
  const counts = JSON.parse(days) as Record<number, number>;
  const trend = Array.from(
    { length: TREND_DAYS },
    (_, index) => counts[today() - TREND_DAYS + 1 + index] ?? 0,
  );
  return { ...(JSON.parse(json) as CauseView), id, count, firstSeen: first_seen, lastSeen: last_seen, trend };
}

function toPage<Row, Item>(
  rows: Row[],
  toItem: (row: Row) => Item,
  toCursor: (row: Row) => string,
): Page<Item> {
  const next = rows.length > PAGE_SIZE ? toCursor(rows[PAGE_SIZE - 1]!) : undefined;
  return { items: rows.slice(0, PAGE_SIZE).map(toItem), next };
}

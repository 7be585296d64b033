import type { Database } from './database.js';
import type { ListQuery, Page, ReportSummary } from '../../../core/formats/collector-api.js';

export const PAGE_SIZE = 50;

export interface ReportRow {
  seq: number;
  received: number;
  title: string | null;
  json: string;
  site?: string;
  browser?: string;
  person?: string;
}

/** Its values are those of `tagValues`. */
export const HAS_TAGS =
  'site = coalesce(?, site) AND release = coalesce(?, release) AND browser = coalesce(?, browser)';

export const tagValues = ({ site, release, browser }: ListQuery): (string | null)[] =>
  [site, release, browser].map((value) => value || null);

/** Newest first: all reports, or those with one cause. */
export function listReports(db: Database, query: ListQuery & { cause?: string }): Page<ReportSummary> {
  const values = [toSeq(query.after), ...tagValues(query), PAGE_SIZE + 1];
  const rows = query.cause
    ? db.all<ReportRow>(
        `SELECT reports.* FROM cause_reports CROSS JOIN reports ON seq = report
         WHERE cause = ? AND report < ? AND ${HAS_TAGS} ORDER BY report DESC LIMIT ?`,
        query.cause,
        ...values,
      )
    : db.all<ReportRow>(
        `SELECT * FROM reports INDEXED BY reports_by_facets WHERE seq < ? AND ${HAS_TAGS} ORDER BY seq DESC LIMIT ?`,
        ...values,
      );
  return toPage(rows, toListed, (row) => String(row.seq));
}

/** A person who quotes an id may not keep its capitals. */
export function findReport(db: Database, id: string): ReportRow | undefined {
  const sql = 'SELECT * FROM reports WHERE id = ?';
  return db.get<ReportRow>(sql, id) ?? db.get<ReportRow>(sql, id.toUpperCase());
}

export function toSummary({ json, received, title, site, browser, person }: ReportRow): ReportSummary {
  const { earlierIds, ...details } = JSON.parse(json) as ReportSummary & { earlierIds?: string[] };
  const tags = { site: site || undefined, browser: browser || undefined, person: person || undefined };
  return { ...details, ...tags, received, title: title ?? undefined };
}

/** A report's storage may be large, and no list shows it. */
export const toListed = (row: ReportRow): ReportSummary => ({ ...toSummary(row), storage: undefined });

export function toSeq(cursor = ''): number {
  return /^\d{1,15}$/.test(cursor) ? Number(cursor) : Number.MAX_SAFE_INTEGER;
}

export function toPage<Row, Item>(
  rows: Row[],
  toItem: (row: Row) => Item,
  toCursor: (row: Row) => string,
): Page<Item> {
  const next = rows.length > PAGE_SIZE ? toCursor(rows[PAGE_SIZE - 1]!) : undefined;
  return { items: rows.slice(0, PAGE_SIZE).map(toItem), next };
}

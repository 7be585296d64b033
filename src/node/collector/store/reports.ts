import type { ListQuery, Page, ReportSummary } from '../../../core/formats/collector-api.js';
import type { Report } from '../../../core/log/report.js';
import { oneLine } from '../../../core/log/text.js';
import { userLabel, type Tags } from '../grouping/tags.js';
import type { Database } from './database.js';
import { currentId } from './failure-rows.js';
import { addPart, type PackedPart, type TabReport } from './parts.js';
import { indexReport } from './search-index.js';
import { TIER } from './tiers.js';

export const PAGE_SIZE = 50;
/** About what a report's rows and index entries take beside its text. */
const ROW_BYTES = 400;

export interface ReportRow extends Tags, TabReport {
  id: string;
  received: number;
  sender: number;
  size: number;
  title: string | null;
  /** The upload without its events, storage and screen recording. */
  json: string;
}

export const tabOf = ({ events, earlier = [] }: Report): string | undefined =>
  [...earlier, ...events].findLast(({ tab }) => tab)?.tab;

export function insertReport(
  db: Database,
  report: Report,
  row: Tags & Pick<ReportRow, 'received' | 'person' | 'sender'> & { seq?: number; tab?: string },
): ReportRow {
  const { events, earlier, earlierRefs, storage, screen, ...details } = report;
  return db.get<ReportRow>(
    `INSERT INTO reports (seq, id, received, timestamp, site, release, browser, person, tab, sender, tier, json)
     VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?) RETURNING *`,
    row.seq ?? null,
    report.id,
    row.received,
    report.timestamp,
    row.site,
    row.release,
    row.browser,
    row.person,
    row.tab ?? null,
    row.sender,
    report.reason === 'manual' ? TIER.manual : TIER.sample,
    JSON.stringify(details),
  )!;
}

/** Stores an upload's events under a report, and makes them searchable. The failure may be in a later part. */
export function appendToReport(
  db: Database,
  row: ReportRow,
  upload: Report,
  part: PackedPart,
  title?: string,
): void {
  addPart(db, row, part);
  const indexBytes = indexReport(db, row.seq, { ...upload, id: row.id });
  db.run(
    'UPDATE reports SET title = coalesce(title, ?), size = size + ?, bytes = bytes + ? WHERE seq = ?',
    title ? oneLine(title) : null,
    part.size,
    part.content.length + indexBytes + row.json.length + ROW_BYTES,
    row.seq,
  );
}

/** Its values are those of `tagValues`. */
export const HAS_TAGS =
  'site = coalesce(?, site) AND reports.release = coalesce(?, reports.release) AND reports.browser = coalesce(?, reports.browser)';

export const tagValues = ({ site, release, browser }: ListQuery): (string | null)[] =>
  [site, release, browser].map((value) => value || null);

/** Newest first: all reports, or those of one failure. */
export function listReports(db: Database, query: ListQuery & { cause?: string }): Page<ReportSummary> {
  const values = [toSeq(query.after), ...tagValues(query), PAGE_SIZE + 1];
  const rows = query.cause
    ? db.all<ReportRow>(
        `SELECT reports.* FROM failure_reports link CROSS JOIN reports ON seq = report
         WHERE link.failure = ? AND report < ? AND ${HAS_TAGS} GROUP BY report ORDER BY report DESC LIMIT ?`,
        currentId(db, query.cause),
        ...values,
      )
    : db.all<ReportRow>(
        `SELECT * FROM reports INDEXED BY reports_by_tags WHERE seq < ? AND ${HAS_TAGS} ORDER BY seq DESC LIMIT ?`,
        ...values,
      );
  return toPage(rows, toSummary, (row) => String(row.seq));
}

export const reportWithId = (db: Database, id: string): ReportRow | undefined =>
  db.get<ReportRow>('SELECT * FROM reports WHERE id = ?', id);

/** A person who quotes an id may change its capitals and dashes, put `#` before it, or read 0 as O and 1 as I or L. */
export function findReport(db: Database, given: string): ReportRow | undefined {
  const id = oneLine(given);
  const bare = id.toUpperCase().replace(/^#\s*/, '');
  const characters = bare.replace(/[^\dA-Z]/g, '');
  const grouped = characters.replace(/(.{4})(?!$)/g, '$1-');
  const spellings = new Set([id, bare, grouped, grouped.replace(/O/g, '0').replace(/[IL]/g, '1')]);
  return [...spellings].map((spelling) => reportWithId(db, spelling)).find(Boolean);
}

export function toSummary({ json, received, title, site, browser }: ReportRow): ReportSummary {
  const details = JSON.parse(json) as ReportSummary;
  const tags = {
    site: site || undefined,
    browser: browser || undefined,
    person: userLabel(details.user) || undefined,
  };
  return { ...details, ...tags, received, title: title ?? undefined };
}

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

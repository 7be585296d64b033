import type { Database } from './database.js';
import { HttpError } from '../http-error.js';
import type {
  CauseStatus,
  CauseView,
  FilterChoices,
  ListQuery,
  Page,
  Tally,
} from '../../../core/formats/collector-api.js';
import { DAY_MS } from './count-failure.js';
import { PAGE_SIZE, toPage, toSeq } from './reports.js';

const TREND_DAYS = 14;
const MAX_CHOICES = 200;
const MAX_TALLIES = 20;

const SORT_COLUMNS = new Map<string, 'last_seen' | 'count' | 'people'>([
  ['lastSeen', 'last_seen'],
  ['count', 'count'],
  ['people', 'people'],
]);
/** A regression is open too. */
const STATUS_FILTERS = new Map([
  ['', 'TRUE'],
  ['open', "status IN ('open', 'regressed')"],
  ['regressed', "status = 'regressed'"],
  ['resolved', "status = 'resolved'"],
  ['muted', "status = 'muted'"],
]);

interface CauseRow {
  id: string;
  count: number;
  people: number;
  status: CauseStatus;
  site: string;
  first_seen: number;
  last_seen: number;
  last_report: number;
  json: string;
  days: string;
}

/** `frame` is as it was uploaded unless `isMapped`. */
export type StoredFailure = CauseView & { isMapped?: boolean };

const SELECT_CAUSES = `SELECT *,
  (SELECT json_group_object(CAST(day AS TEXT), count) FROM cause_days WHERE cause = causes.id AND day > ?) AS days
  FROM causes`;

function choose<Value>(choices: Map<string, Value>, name: string, given: string): Value {
  if (choices.has(given)) return choices.get(given)!;
  throw new HttpError(400, `${name} must be one of ${[...choices.keys()].filter(Boolean).join(', ')}.`);
}

/** Walks the index of the sort, which also holds the status and the site, until it has a page. */
export function listFailures(db: Database, query: ListQuery = {}): Page<StoredFailure> {
  const { after = '', sort, status = '', site, release, browser } = query;
  const column = choose(SORT_COLUMNS, 'sort', sort || 'lastSeen');
  const [value, report, id = ''] = after.split('.');
  const inSpread = `AND EXISTS (SELECT 1 FROM cause_spread
    WHERE cause = causes.id AND release = coalesce(?, release) AND browser = coalesce(?, browser))`;
  const rows = db.all<CauseRow>(
    `${SELECT_CAUSES} WHERE (${column}, last_report, id) < (?, ?, ?) AND ${choose(STATUS_FILTERS, 'status', status)}
     AND site = coalesce(?, site) ${release || browser ? inSpread : ''}
     ORDER BY ${column} DESC, last_report DESC, id DESC LIMIT ?`,
    today() - TREND_DAYS,
    toSeq(value),
    toSeq(report),
    id,
    site || null,
    ...(release || browser ? [release || null, browser || null] : []),
    PAGE_SIZE + 1,
  );
  return toPage(rows, toCause, (row) => `${row[column]}.${row.last_report}.${row.id}`);
}

export function findFailure(db: Database, id: string): StoredFailure | undefined {
  const row = db.get<CauseRow>(`${SELECT_CAUSES} WHERE id = ?`, today() - TREND_DAYS, id);
  return row && toCause(row);
}

/** Among the reports that are kept, most first. */
export function spreadOf(db: Database, cause: string, tag: 'release' | 'browser'): Tally[] {
  const sql = `SELECT ${tag} AS name, sum(count) AS count FROM cause_spread WHERE cause = ? GROUP BY 1 ORDER BY 2 DESC LIMIT ?`;
  return db.all<Tally>(sql, cause, MAX_TALLIES);
}

/** The ids of a cause's latest report, and of its event there if that is known. */
export function latestOf(db: Database, cause: string): { report: string; event: string | null } | undefined {
  return db.get(
    `SELECT id AS report, event FROM cause_reports CROSS JOIN reports ON seq = report
     WHERE cause = ? ORDER BY cause_reports.report DESC LIMIT 1`,
    cause,
  );
}

export function filterChoices(db: Database): FilterChoices {
  const distinct = (column: string, table: string) =>
    db
      .all<{ name: string }>(
        `SELECT DISTINCT ${column} AS name FROM ${table} WHERE name <> '' ORDER BY 1 DESC LIMIT ${MAX_CHOICES}`,
      )
      .map(({ name }) => name);
  return {
    site: distinct('site', 'shares').reverse(),
    release: distinct('release', 'cause_spread'),
    browser: distinct('browser', 'cause_spread').reverse(),
  };
}

/** Muting also drops an alert that still waits. */
export function setStatus(db: Database, id: string, status: CauseStatus): void {
  db.transaction(() => {
    db.run('UPDATE causes SET status = ? WHERE id = ?', status, id);
    if (status === 'muted') db.run('DELETE FROM alerts WHERE cause = ?', id);
  });
}

function today(): number {
  return Math.floor(Date.now() / DAY_MS);
}

function toCause({
  id,
  count,
  people,
  status,
  site,
  first_seen,
  last_seen,
  json,
  days,
}: CauseRow): StoredFailure {
  const counts = JSON.parse(days) as Record<number, number>;
  const trend = Array.from(
    { length: TREND_DAYS },
    (_, index) => counts[today() - TREND_DAYS + 1 + index] ?? 0,
  );
  const described = JSON.parse(json) as StoredFailure;
  return { ...described, id, count, people, status, site, firstSeen: first_seen, lastSeen: last_seen, trend };
}

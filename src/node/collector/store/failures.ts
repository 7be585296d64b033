// Reads failures for the lists and pages.
import type {
  FailureView,
  FilterChoices,
  ListQuery,
  Page,
  Tally,
} from '../../../core/formats/collector-api.js';
import type { Release } from '../grouping/release-order.js';
import { HttpError } from '../http-error.js';
import type { Database } from './database.js';
import { currentId, type FailureRow } from './failure-rows.js';
import { newestFirst } from './releases.js';
import { PAGE_SIZE, toPage, toSeq } from './reports.js';
import { dayOf } from './variants.js';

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

/** `frame` is as it was uploaded unless `isMapped`. */
export type StoredFailure = FailureView & { isMapped?: boolean };

type VariantFilter = Pick<ListQuery, 'release' | 'browser'>;

/** Its values are those of `filterValues`. */
const IS_CHOSEN = 'release IS coalesce(?, release) AND browser IS coalesce(?, browser)';
const filterValues = ({ release, browser }: VariantFilter) => [release || null, browser || null];

/** The failures as they would be with only the chosen variants. It takes `filterValues` once. */
const FILTERED_FAILURES = `WITH chosen AS MATERIALIZED (
    SELECT failure, json_group_array(seq) AS variants, sum(count) AS count, min(first_seen) AS first_seen, max(last_seen) AS last_seen
    FROM variants WHERE ${IS_CHOSEN} GROUP BY failure)
  SELECT id, site, status, last_report, json, chosen.count, chosen.first_seen, chosen.last_seen,
    people_step * (SELECT count(DISTINCT person) FROM json_each(chosen.variants) CROSS JOIN variant_people ON variant = value) AS people
  FROM chosen CROSS JOIN failures ON id = failure`;

function choose<Value>(choices: Map<string, Value>, name: string, given: string): Value {
  if (choices.has(given)) return choices.get(given)!;
  throw new HttpError(400, `${name} must be one of ${[...choices.keys()].filter(Boolean).join(', ')}.`);
}

/** With a release or a browser, the numbers and the order are those of that release or browser alone. */
export function listFailures(db: Database, query: ListQuery = {}): Page<StoredFailure> {
  const { after = '', sort, status = '', site, release, browser } = query;
  const column = choose(SORT_COLUMNS, 'sort', sort || 'lastSeen');
  const [value, report, id = ''] = after.split('.');
  const isFiltered = release || browser;
  const rows = db.all<FailureRow>(
    `SELECT * FROM ${isFiltered ? `(${FILTERED_FAILURES})` : 'failures'}
     WHERE (${column}, last_report, id) < (?, ?, ?) AND ${choose(STATUS_FILTERS, 'status', status)} AND site = coalesce(?, site)
     ORDER BY ${column} DESC, last_report DESC, id DESC LIMIT ?`,
    ...(isFiltered ? filterValues(query) : []),
    toSeq(value),
    toSeq(report),
    id,
    site || null,
    PAGE_SIZE + 1,
  );
  return toPage(
    rows,
    (row) => toFailure(db, row, query),
    (row) => `${row[column]}.${row.last_report}.${row.id}`,
  );
}

export function findFailure(db: Database, id: string): StoredFailure | undefined {
  const row = db.get<FailureRow>('SELECT * FROM failures WHERE id = ?', currentId(db, id));
  return row && toFailure(db, row, {});
}

/** Occurrences by release or by browser, most first. */
export function talliesOf(db: Database, failure: string, tag: 'release' | 'browser'): Tally[] {
  return db.all<Tally>(
    `SELECT ${tag} AS name, sum(count) AS count FROM variants WHERE failure = ? AND ${tag} IS NOT NULL
     GROUP BY 1 ORDER BY 2 DESC LIMIT ${MAX_TALLIES}`,
    failure,
  );
}

/** The ids of a failure's latest report, and of its event there if that is known. */
export function latestOf(
  db: Database,
  failure: string,
): { report: string; event: string | null } | undefined {
  return db.get(
    `SELECT id AS report, event FROM failure_reports link CROSS JOIN reports ON seq = link.report
     WHERE link.failure = ? ORDER BY link.report DESC LIMIT 1`,
    currentId(db, failure),
  );
}

/** The failures that a report counts towards, with the id of the event of each. */
export function failuresOfReport(
  db: Database,
  report: string,
): { id: string; title: string; event: string | null }[] {
  return db.all(
    `SELECT failures.id, failures.json ->> 'title' AS title, event FROM reports
     CROSS JOIN failure_reports link ON link.report = seq CROSS JOIN failures ON failures.id = link.failure
     WHERE reports.id = ? GROUP BY failures.id LIMIT ${MAX_TALLIES}`,
    report,
  );
}

export function filterChoices(db: Database): FilterChoices {
  const distinct = (column: string, table: string) =>
    db
      .all<{ name: string }>(
        `SELECT DISTINCT ${column} AS name FROM ${table} WHERE ${column} <> '' ORDER BY 1 LIMIT ${MAX_CHOICES}`,
      )
      .map(({ name }) => name);
  const releases = db.all<Release>(
    `SELECT name, min(first_seen) AS firstSeen FROM releases WHERE name <> ''
     GROUP BY name ORDER BY max(last_seen) DESC LIMIT ${MAX_CHOICES}`,
  );
  return {
    site: distinct('site', 'releases'),
    release: newestFirst(releases),
    browser: distinct('browser', 'variants'),
  };
}

function trendOf(db: Database, failure: string, filter: VariantFilter): number[] {
  const first = dayOf(Date.now()) - TREND_DAYS + 1;
  const days = db.all<{ day: number; count: number }>(
    `SELECT day, sum(variant_days.count) AS count FROM variants CROSS JOIN variant_days ON variant = seq
     WHERE failure = ? AND ${IS_CHOSEN} AND day >= ? GROUP BY day`,
    failure,
    ...filterValues(filter),
    first,
  );
  return Array.from(
    { length: TREND_DAYS },
    (_, index) => days.find(({ day }) => day === first + index)?.count ?? 0,
  );
}

function toFailure(db: Database, row: FailureRow, filter: VariantFilter): StoredFailure {
  const { id, count, people, status, site, first_seen: firstSeen, last_seen: lastSeen } = row;
  const described = JSON.parse(row.json) as StoredFailure;
  const latest = filter.browser
    ? db.get<{ release: string }>(
        `SELECT release FROM variants WHERE failure = ? AND ${IS_CHOSEN} ORDER BY last_seen DESC LIMIT 1`,
        id,
        ...filterValues(filter),
      )
    : described;
  const release = filter.release || latest?.release || undefined;
  // An unmapped frame is only right for the release that it came from.
  const frame = described.isMapped || release === described.release ? described.frame : undefined;
  return {
    ...described,
    frame,
    release,
    id,
    count,
    people,
    status,
    site,
    firstSeen,
    lastSeen,
    trend: trendOf(db, id, filter),
  };
}

import { setImmediate as nextTurn } from 'node:timers/promises';
import { oneLine } from '../../../core/log/text.js';
import type { Database } from './database.js';
import { tagValues, findReport, HAS_TAGS, PAGE_SIZE, toListed, toSeq, type ReportRow } from './reports.js';
import type { ListQuery, Page, ReportSummary } from '../../../core/formats/collector-api.js';

const MAX_QUERY_LENGTH = 200;
/** Searched at a time; uploads are served in between. */
const REPORTS_PER_SLICE = 100;
/** After this, what was found is sent, with a cursor from which to go on. */
const MAX_SEARCH_MS = 3000;

/**
 * Finds a report by its id, or else, newest first, those with the text in their user, note, release or address or
 * anywhere in an event. It scans: a text index would cost every upload more than the rare search saves.
 */
export async function searchReports(
  db: Database,
  query: string,
  filters: ListQuery,
): Promise<Page<ReportSummary>> {
  const text = query.trim().slice(0, MAX_QUERY_LENGTH);
  const exact = findReport(db, oneLine(text));
  if (exact) return { items: [toListed(exact)] };

  const deadline = performance.now() + MAX_SEARCH_MS;
  const items: ReportSummary[] = [];
  const { oldest, newest } = db.get<{ oldest: number | null; newest: number | null }>(
    'SELECT (SELECT min(seq) FROM reports) AS oldest, (SELECT max(seq) FROM reports) AS newest',
  )!;
  let before = Math.min(toSeq(filters.after), (newest ?? 0) + 1);
  while (oldest && before > oldest) {
    if (items.length === PAGE_SIZE || performance.now() > deadline) return { items, next: String(before) };
    const rows = db.all<ReportRow>(
      `SELECT * FROM reports WHERE seq < ? AND seq >= ? AND ${HAS_TAGS} AND (words LIKE ? ESCAPE '!' OR EXISTS (
         SELECT 1 FROM runs CROSS JOIN events ON events.seq BETWEEN first AND last
         WHERE runs.report = reports.seq AND events.json LIKE ? ESCAPE '!'))
       ORDER BY seq DESC LIMIT ?`,
      before,
      before - REPORTS_PER_SLICE,
      ...tagValues(filters),
      containing(oneLine(text)),
      containing(JSON.stringify(text).slice(1, -1)),
      PAGE_SIZE - items.length,
    );
    items.push(...rows.map(toListed));
    before = items.length === PAGE_SIZE ? rows.at(-1)!.seq : before - REPORTS_PER_SLICE;
    await nextTurn();
  }
  return { items };
}

function containing(text: string): string {
  return `%${text.replace(/[!%_]/g, '!$&')}%`;
}

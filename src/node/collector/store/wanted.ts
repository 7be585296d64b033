import type { LogEvent } from '../../../core/log/event.js';
import type { Report } from '../../../core/log/report.js';
import type { Occurrence } from '../grouping/occurrences.js';
import type { Tags } from '../grouping/tags.js';
import { timingOf } from './count-occurrence.js';
import type { Database } from './database.js';
import { failureRow } from './failure-rows.js';
import { knownFailure } from './locations.js';
import { isRegression } from './releases.js';
import { DAY_MS } from './variants.js';

/** Every report of a failure is wanted until this many have come. */
const ENOUGH_REPORTS = 20;
/** After that, one in this time for each release and browser. */
const FRESH_MS = { open: 10 * 60_000, muted: DAY_MS };

interface Summary {
  report: Report;
  tags: Tags;
  occurrences: Occurrence[];
  pageLoads: LogEvent[];
}

/** Whether the collector wants the whole report that a summary stands for. In doubt, it does. */
export function wantsReport(
  db: Database,
  { report, tags, occurrences, pageLoads }: Summary,
  now: number,
): boolean {
  function needsReport(occurrence: Occurrence): boolean {
    const known = knownFailure(db, occurrence);
    const row = known && failureRow(db, known.failure);
    if (!row) return true;
    if (row.status === 'resolved' && isRegression(db, row, tags, timingOf(occurrence, pageLoads)))
      return true;
    if (row.status !== 'muted' && row.reports < ENOUGH_REPORTS) return true;
    const latest = db.get<{ received: number }>(
      `SELECT received FROM failure_reports link CROSS JOIN reports ON seq = report
       WHERE link.failure = ? AND link.release = ? AND link.browser = ? ORDER BY report DESC LIMIT 1`,
      row.id,
      tags.release,
      tags.browser,
    );
    return !latest || now - latest.received > FRESH_MS[row.status === 'muted' ? 'muted' : 'open'];
  }
  return report.reason === 'manual' || !!report.note || !occurrences.length || occurrences.some(needsReport);
}

import type { Database } from './database.js';
import { tagsOf } from '../grouping/tags.js';
import { findOccurrences } from '../grouping/occurrences.js';
import type { StackMapper } from '../maps/stack-mapper.js';
import { openReport } from './open-report.js';
import { addPlace } from './locations.js';

/** A cause from the first schema has no place. Given its latest failure's, it keeps its id and goes on counting. */
export async function placeReleasedCauses(db: Database, mapper?: StackMapper): Promise<void> {
  const causes = db.all<{ id: string; title: string; line: number | null; seq: number; report: string }>(
    `SELECT causes.id, causes.json ->> 'title' AS title, causes.json ->> '$.frame.line' AS line, seq, reports.id AS report
     FROM causes CROSS JOIN cause_reports ON cause = causes.id AND cause_reports.report = last_report AND event IS NULL
     CROSS JOIN reports ON seq = last_report ORDER BY last_report DESC`,
  );
  for (const { id, title, line, seq, report: reportId } of causes) {
    const report = openReport(db, reportId)!;
    const mappings = await mapper?.mapEvents(report.events, report.release);
    const failures = [...findOccurrences(report.events, tagsOf(report), mappings)];
    const [event, failure] =
      failures.findLast(
        ([{ error }, one]) => one.title === title && (error?.frames?.[0]?.line ?? null) === line,
      ) ?? [];
    db.transaction(() => {
      if (failure) addPlace(db, failure, id);
      db.run('UPDATE cause_reports SET event = ? WHERE cause = ? AND report = ?', event?.id ?? '', id, seq);
    });
  }
}

import type { LogEvent } from '../../../core/log/event.js';
import { finalId } from '../../../core/log/order.js';
import type { Report } from '../../../core/log/report.js';
import { HttpError } from '../http-error.js';
import type { Database } from './database.js';
import { readPart } from './parts.js';
import { tabOf } from './reports.js';

const MAX_PARTS_READ = 50;

/**
 * Fills in `earlier` for a report that only names those events, from what its tab has uploaded before. If one of them
 * is not kept, the recorder is told to send them all.
 */
export function withEarlierEvents(db: Database, { earlierRefs, ...report }: Report): Report {
  if (!earlierRefs?.length) return report;
  const wanted = new Set(earlierRefs);
  const found = new Map<string, LogEvent>();
  const parts = db.all<{ part: number }>(
    `SELECT DISTINCT part FROM (SELECT seq FROM reports WHERE tab = ? ORDER BY seq DESC LIMIT ${MAX_PARTS_READ}) recent
     CROSS JOIN report_parts ON report = recent.seq ORDER BY part DESC LIMIT ${MAX_PARTS_READ}`,
    tabOf(report) ?? null,
  );
  for (const { part } of parts) {
    const { events, earlier = [] } = readPart(db, part);
    for (const event of [...events, ...earlier])
      if (wanted.delete(finalId(event))) found.set(finalId(event), event);
    if (!wanted.size) return { ...report, earlier: earlierRefs.flatMap((id) => found.get(id) ?? []) };
  }
  throw new HttpError(409, 'Some of the events in "earlierRefs" are not kept here. Send them as "earlier".');
}

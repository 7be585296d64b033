import { findOccurrences } from '../grouping/occurrences.js';
import type { Database } from './database.js';
import { deleteFailure, describe, failureRow, isTriaged } from './failure-rows.js';
import { latestOf } from './failures.js';
import { knownFailure } from './locations.js';
import { openReport } from './open-report.js';
import { partsOf, releaseParts } from './parts.js';
import { reportWithId, type ReportRow } from './reports.js';
import { removeFromIndex } from './search-index.js';
import { TIER, updateTiersAround, type FailureTags } from './tiers.js';
import { dayOf, subtractCount } from './variants.js';

type Link = FailureTags & { variant: number; count: number };

function removeRows(db: Database, seq: number): Link[] {
  const report = db.get<{ tier: number }>('DELETE FROM reports WHERE seq = ? RETURNING tier', seq);
  if (!report) return [];
  releaseParts(db, seq);
  db.run('DELETE FROM screens WHERE report = ?', seq);
  removeFromIndex(db, seq);
  const links = db.all<Link>('DELETE FROM failure_reports WHERE report = ? RETURNING *', seq);
  if (report.tier !== TIER.surplus) for (const link of links) updateTiersAround(db, link);
  return links;
}

/** Deletes a report for its age or for room. Its failures keep their numbers, and later reports keep their context. */
export function deleteReport(db: Database, seq: number): void {
  removeRows(db, seq);
}

/** Deletes a report on request: also where it is another's context, and from its failures' numbers. Returns those failures. */
export function eraseReport(db: Database, seq: number): string[] {
  const report = db.get<ReportRow>('SELECT * FROM reports WHERE seq = ?', seq);
  if (!report) return [];
  for (const part of partsOf(db, seq, 'own'))
    db.run('DELETE FROM report_parts WHERE part = ? AND NOT is_own', part);
  const links = removeRows(db, seq);
  for (const link of links)
    subtractCount(db, { ...link, person: report.person, day: dayOf(report.received) });
  return links.map(({ failure }) => failure);
}

/** A failure's title is its latest occurrence's text. This takes it from the latest report that is left. */
export function describeAgain(db: Database, id: string): void {
  const row = failureRow(db, id);
  if (!row) return;
  const latest = latestOf(db, id);
  if (!latest && !row.count && !isTriaged(row)) return deleteFailure(db, id);
  const stored = latest && reportWithId(db, latest.report);
  const opened = latest && openReport(db, latest.report);
  const events = opened?.report.events.filter((event) => event.id === latest!.event) ?? [];
  const [occurrence] = stored ? findOccurrences(events, stored, opened?.mappings) : [];
  const kind =
    /^(\w*Error|[A-Z]{3,7})\b/.exec((JSON.parse(row.json) as { title?: string }).title ?? '')?.[0] ??
    'Failure';
  const description = occurrence
    ? { ...occurrence, title: knownFailure(db, occurrence)?.title ?? occurrence.title }
    : { title: stored?.title ?? `${kind} (its details were deleted)`, isMapped: false };
  db.run(
    'UPDATE failures SET described_by = ?, described_in = ?, json = ? WHERE id = ?',
    stored?.person ?? 0,
    stored?.seq ?? 0,
    describe(description, stored?.release ?? ''),
    id,
  );
  const { total } = db.get<{ total: number }>(
    'SELECT total(count) AS total FROM failure_reports WHERE failure = ?',
    id,
  )!;
  // When the last occurrence that was counted without a report happened is not known any better than before.
  if (stored && total >= row.count)
    db.run('UPDATE failures SET last_seen = ? WHERE id = ?', stored.received, id);
}

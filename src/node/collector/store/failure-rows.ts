// Creates, describes and deletes the rows of failures.
import type { FailureStatus } from '../../../core/formats/collector-api.js';
import { digestOf } from '../grouping/digest.js';
import type { Fingerprint } from '../grouping/fingerprint.js';
import type { Occurrence } from '../grouping/occurrences.js';
import type { Database } from './database.js';
import { newestReleaseOf, type Resolution } from './releases.js';
import { deleteVariant } from './variants.js';

export type AlertKind = 'new' | 'regression';

export interface FailureRow extends Resolution {
  id: string;
  site: string;
  sender: number;
  status: FailureStatus;
  count: number;
  people: number;
  people_step: number;
  reports: number;
  first_seen: number;
  last_seen: number;
  last_report: number;
  described_by: number;
  described_in: number;
  json: string;
}

export const failureRow = (db: Database, id: string): FailureRow | undefined =>
  db.get<FailureRow>('SELECT * FROM failures WHERE id = ?', id);

/** The id that a failure has now, which differs if it was merged into another. */
export const currentId = (db: Database, id: string): string =>
  db.get<{ failure: string }>('SELECT failure FROM merged_failures WHERE id = ?', id)?.failure ?? id;

export const describe = (
  { title, frame, isMapped }: Pick<Occurrence, 'title' | 'frame' | 'isMapped'>,
  release: string,
): string => JSON.stringify({ title, frame, isMapped, release: release || undefined });

/** Returns the id, which is the same in every database for one first fingerprint. */
export function createFailure(
  db: Database,
  { family, location }: Fingerprint,
  { site, sender }: { site: string; sender: number },
  now: number,
): string {
  const id = digestOf([family, location.build, location.position]);
  db.run('DELETE FROM merged_failures WHERE id = ?', id);
  db.run(
    "INSERT OR IGNORE INTO failures (id, site, sender, first_seen, last_seen, json) VALUES (?, ?, ?, ?, ?, '{}')",
    id,
    site,
    sender,
    now,
    now,
  );
  return id;
}

export function addAlert(db: Database, failure: string, kind: AlertKind): void {
  db.run('REPLACE INTO alerts (failure, kind) VALUES (?, ?)', failure, kind);
}

/** Muting also drops an alert that still waits. */
export function setStatus(db: Database, id: string, status: FailureStatus, now = Date.now()): void {
  if (status === 'resolved')
    db.run(
      "UPDATE failures SET resolved_at = ?, resolved_release = ?, reports = 0 WHERE id = ? AND status <> 'resolved'",
      now,
      newestReleaseOf(db, id) ?? null,
      id,
    );
  db.run('UPDATE failures SET status = ? WHERE id = ?', status, id);
  if (status === 'muted') db.run('DELETE FROM alerts WHERE failure = ?', id);
}

export const isTriaged = ({ status }: FailureRow): boolean => status === 'resolved' || status === 'muted';

export function deleteFailure(db: Database, id: string): void {
  for (const { seq } of db.all<{ seq: number }>('SELECT seq FROM variants WHERE failure = ?', id))
    deleteVariant(db, seq);
  for (const table of ['failure_reports', 'locations', 'route_candidates', 'merged_failures', 'alerts'])
    db.run(`DELETE FROM ${table} WHERE failure = ?`, id);
  db.run('DELETE FROM failures WHERE id = ?', id);
}

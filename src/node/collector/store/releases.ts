import { compareReleases, type Release } from '../grouping/release-order.js';
import type { Tags } from '../grouping/tags.js';
import type { Database } from './database.js';
import { DAY_MS } from './variants.js';

export function noteRelease(db: Database, { site, release }: Tags, now: number): void {
  db.run(
    'INSERT INTO releases VALUES (?, ?, ?, ?) ON CONFLICT DO UPDATE SET last_seen = excluded.last_seen',
    site,
    release,
    now,
    now,
  );
}

export const newestFirst = (releases: Release[]): string[] =>
  releases.sort((a, b) => compareReleases(b, a)).map(({ name }) => name);

function releaseOf(db: Database, site: string, name: string): Release {
  const sql = 'SELECT name, first_seen AS firstSeen FROM releases WHERE site = ? AND name = ?';
  return db.get<Release>(sql, site, name) ?? { name, firstSeen: Date.now() };
}

export function newestReleaseOf(db: Database, failure: string): string | undefined {
  return newestFirst(
    db.all<Release>(
      `SELECT name, first_seen AS firstSeen FROM releases WHERE site = (SELECT site FROM failures WHERE id = ?)
       AND name <> '' AND name IN (SELECT release FROM variants WHERE failure = ?)`,
      failure,
      failure,
    ),
  )[0];
}

export interface Resolution {
  resolved_at: number | null;
  /** The newest release that had the failure when it was resolved. */
  resolved_release: string | null;
}

/** When an occurrence happened and, if the report says, when its page was loaded. Both are by the visitor's clock. */
export interface Timing {
  happened: number;
  loaded?: number;
}

/** Whether an occurrence shows that a resolved failure is back. One from a tab that still runs the old code does not. */
export function isRegression(
  db: Database,
  resolution: Resolution,
  { site, release: name }: Pick<Tags, 'site' | 'release'>,
  { happened, loaded = happened }: Timing,
): boolean {
  const resolvedAt = resolution.resolved_at ?? 0;
  if (!name) return happened >= resolvedAt;
  const release = releaseOf(db, site, name);
  const { resolved_release: resolvedIn } = resolution;
  if (resolvedIn && compareReleases(release, releaseOf(db, site, resolvedIn)) > 0) return true;
  if (Math.min(happened, loaded) < resolvedAt) return false;
  // A newer release that has been silent for a day may have been rolled back.
  const current = db.all<Release>(
    "SELECT name, first_seen AS firstSeen FROM releases WHERE site = ? AND name <> '' AND last_seen > ?",
    site,
    Date.now() - DAY_MS,
  );
  return !current.some((other) => compareReleases(other, release) > 0);
}

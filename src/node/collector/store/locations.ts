// Finds the failure that a fingerprint belongs to.
import { closestFailure, NO_LOCATION, type CodeLocation } from '../grouping/code-location.js';
import type { Fingerprint } from '../grouping/fingerprint.js';
import type { Occurrence } from '../grouping/occurrences.js';
import type { Database } from './database.js';

const MAX_LOCATIONS_OF_A_FAILURE = 200;
/** Of one family, when a new location looks for its failure. */
const MAX_LOCATIONS_COMPARED = 1000;

export function addLocation(db: Database, { family, location }: Fingerprint, failure: string): void {
  const { build, position, ...rest } = location;
  db.run(
    'INSERT OR IGNORE INTO locations VALUES (?, ?, ?, ?, ?)',
    family,
    build,
    position,
    failure,
    JSON.stringify(rest),
  );
  db.run(
    'DELETE FROM locations WHERE rowid IN (SELECT rowid FROM locations WHERE failure = ? ORDER BY rowid DESC LIMIT -1 OFFSET ?)',
    failure,
    MAX_LOCATIONS_OF_A_FAILURE,
  );
}

export function failureAt(
  db: Database,
  { family, location: { build, position } }: Fingerprint,
): string | undefined {
  const sql = 'SELECT failure FROM locations WHERE family = ? AND build = ? AND position = ?';
  return db.get<{ failure: string }>(sql, family, build, position)?.failure;
}

/** The failure that has had this very fingerprint or route before, and the title to show for it. It changes nothing. */
export function knownFailure(
  db: Database,
  { fingerprint, title, routePatterns }: Occurrence,
): { failure: string; title: string } | undefined {
  const exact = failureAt(db, fingerprint);
  if (exact) return { failure: exact, title };
  for (const pattern of routePatterns) {
    const failure = failureAt(db, { family: pattern.family, location: NO_LOCATION });
    if (failure) return { failure, title: pattern.title };
  }
  return undefined;
}

/** The failure of another build or engine that a new location most likely belongs to. */
export function similarFailure(db: Database, { family, location }: Fingerprint): string | undefined {
  const rows = db.all<{ failure: string; build: string; position: string; json: string }>(
    'SELECT failure, build, position, json FROM locations WHERE family = ? ORDER BY build = ? DESC, rowid DESC LIMIT ?',
    family,
    location.build,
    MAX_LOCATIONS_COMPARED,
  );
  const candidates = new Map<string, CodeLocation[]>();
  for (const { failure, build, position, json } of rows) {
    const known = { ...(JSON.parse(json) as CodeLocation), build, position };
    candidates.set(failure, [...(candidates.get(failure) ?? []), known]);
  }
  return closestFailure(location, candidates);
}

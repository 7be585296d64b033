import type { Database } from './database.js';
import { digestOf, type Occurrence, type CodeLocation } from '../grouping/occurrences.js';

const NO_PLACE: CodeLocation = { script: '', build: '', position: '', name: '', hint: '', offset: 0 };
const MAX_PLACES_OF_A_CAUSE = 200;
/** Of one family, when a new place looks for its cause. */
const MAX_PLACES_COMPARED = 1000;
/** In characters: how far apart two engines point within one expression. */
const ENGINES_APART = 100;

export function addPlace(db: Database, { family, place = NO_PLACE }: Occurrence, cause: string): void {
  const { script, build, position, name, hint, offset } = place;
  db.run(
    'INSERT OR IGNORE INTO places VALUES (?, ?, ?, ?, ?, ?, ?, ?)',
    family,
    build,
    position,
    name,
    offset,
    script,
    hint,
    cause,
  );
  db.run(
    'DELETE FROM places WHERE rowid IN (SELECT rowid FROM places WHERE cause = ? ORDER BY rowid DESC LIMIT -1 OFFSET ?)',
    cause,
    MAX_PLACES_OF_A_CAUSE,
  );
}

/**
 * The id of a failure's cause, which may be new. A place that is new joins one of its family's causes that has no
 * other place in the same build, and no other function's name. It prefers one with its name, then with its hint, then
 * one that another engine met at this spot of the script, and then the nearest.
 */
export function causeOf(db: Database, failure: Occurrence): string {
  const { family, place: { script, build, position, name, hint, offset } = NO_PLACE } = failure;
  const known = db.get<{ cause: string }>(
    'SELECT cause FROM places WHERE family = ? AND build = ? AND position = ?',
    family,
    build,
    position,
  );
  if (known) return known.cause;
  const nearest = db.get<{ cause: string }>(
    `SELECT cause FROM (SELECT * FROM places WHERE family = ? ORDER BY build = ? DESC LIMIT ?)
     GROUP BY cause HAVING NOT max(build = ?) AND (? = '' OR max(name) = '' OR max(name = ?))
     ORDER BY max(name <> '' AND name = ?) DESC, max(hint <> '' AND hint = ?) DESC,
       min(min(iif(script = ?, abs(offset - ?), ${ENGINES_APART}), ${ENGINES_APART})), min(abs(offset - ?)) LIMIT 1`,
    family,
    build,
    MAX_PLACES_COMPARED,
    build,
    name,
    name,
    name,
    hint,
    script,
    offset,
    offset,
  );
  const cause = nearest?.cause ?? digestOf([family, build, position]);
  addPlace(db, failure, cause);
  return cause;
}

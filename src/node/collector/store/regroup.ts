// Moves counts between failures when more is learnt: a source map arrives, or a path segment proves to be a parameter.
import { NO_LOCATION } from '../grouping/code-location.js';
import type { Fingerprint } from '../grouping/fingerprint.js';
import { mappedFingerprint, type ErrorSignature } from '../grouping/mapped-fingerprint.js';
import type { RoutePattern } from '../grouping/routes.js';
import type { StackMapper } from '../maps/stack-mapper.js';
import type { Database } from './database.js';
import { addAlert, createFailure, deleteFailure, failureRow, setStatus } from './failure-rows.js';
import { addLocation, failureAt, similarFailure } from './locations.js';
import { isRegression } from './releases.js';
import { updateAllTiers } from './tiers.js';
import { recountAllPeople, samplePeople } from './variants.js';

interface VariantRow {
  seq: number;
  failure: string;
  release: string | null;
  count: number;
  first_seen: number;
  last_seen: number;
}

function moveVariant(db: Database, { seq, failure: from, count }: VariantRow, into: string): void {
  db.run('UPDATE variants SET failure = ? WHERE seq = ?', into, seq);
  db.run('UPDATE failure_reports SET failure = ? WHERE failure = ? AND variant = ?', into, from, seq);
  db.run('UPDATE failures SET count = count - ? WHERE id = ?', count, from);
  db.run('UPDATE failures SET count = count + ? WHERE id = ?', count, into);
}

/** Brings `into` up to date with what it took from `from`. If that was everything, `from` becomes a link to it. */
function finishMove(db: Database, from: string, into: string, moved: VariantRow[]): void {
  const [source, target] = [failureRow(db, from)!, failureRow(db, into)!];
  const firstSeen = Math.min(target.first_seen, ...moved.map(({ first_seen }) => first_seen));
  const lastSeen = Math.max(target.last_seen, ...moved.map(({ last_seen }) => last_seen));
  const described = target.json === '{}' || lastSeen > target.last_seen ? source : target;
  db.run(
    'UPDATE failures SET first_seen = ?, last_seen = ?, last_report = ?, described_by = ?, described_in = ?, json = ? WHERE id = ?',
    firstSeen,
    lastSeen,
    described.last_report,
    described.described_by,
    described.described_in,
    described.json,
    into,
  );
  samplePeople(db, into, Math.max(source.people_step, target.people_step));
  if (db.get('SELECT 1 FROM variants WHERE failure = ?', from)) {
    recountAllPeople(db, from);
    updateAllTiers(db, from);
  } else {
    const isStillTrue =
      source.status === 'muted' || (source.status === 'resolved' && source.resolved_at! >= lastSeen);
    if (target.status === 'open' && isStillTrue)
      setStatus(db, into, source.status, source.resolved_at ?? undefined);
    db.run('UPDATE failures SET count = count + ? WHERE id = ?', source.count, into);
    for (const table of ['locations', 'merged_failures'])
      db.run(`UPDATE ${table} SET failure = ? WHERE failure = ?`, into, from);
    db.run('REPLACE INTO merged_failures VALUES (?, ?)', from, into);
    deleteFailure(db, from);
  }
  updateAllTiers(db, into);
}

/** Notes a new failed path. Once enough paths fit one pattern, their open failures become the oldest of them. */
export function learnRoute(db: Database, failure: string, patterns: RoutePattern[]): void {
  for (const { family, minPaths } of patterns) {
    db.run('INSERT OR IGNORE INTO route_candidates VALUES (?, ?)', family, failure);
    const paths = db.all<{ id: string }>(
      `SELECT id FROM route_candidates CROSS JOIN failures ON id = failure
       WHERE pattern = ? AND status = 'open' ORDER BY first_seen, failures.rowid`,
      family,
    );
    if (paths.length < minPaths) continue;
    const [oldest, ...others] = paths.map(({ id }) => id) as [string, ...string[]];
    for (const id of others) {
      const variants = db.all<VariantRow>('SELECT * FROM variants WHERE failure = ?', id);
      for (const variant of variants) moveVariant(db, variant, oldest);
      finishMove(db, id, oldest, variants);
    }
    for (const table of ['locations', 'route_candidates'])
      db.run(`DELETE FROM ${table} WHERE failure = ?`, oldest);
    return addLocation(db, { family, location: NO_LOCATION }, oldest);
  }
}

/** Gives a variant that came without a map to the failure of its mapped fingerprint. Returns whether that regressed. */
export function regroupVariant(
  db: Database,
  seq: number,
  fingerprint: Fingerprint,
  keepsAlerts?: boolean,
): boolean {
  const variant = db.get<VariantRow>('SELECT * FROM variants WHERE seq = ? AND signature IS NOT NULL', seq);
  if (!variant) return false;
  const source = failureRow(db, variant.failure)!;
  // The first of a failure's variants to be mapped takes its id and status along, unless the bug is already known.
  const isClaimed = db.get("SELECT 1 FROM variants WHERE failure = ? AND stack = 'mapped'", source.id);
  const into =
    failureAt(db, fingerprint) ??
    similarFailure(db, fingerprint) ??
    (isClaimed ? createFailure(db, fingerprint, source, variant.first_seen) : source.id);
  addLocation(db, fingerprint, into);
  db.run("UPDATE variants SET stack = 'mapped', signature = NULL WHERE seq = ?", seq);
  if (into === source.id) return false;
  const target = failureRow(db, into)!;
  const tags = { site: source.site, release: variant.release ?? '' };
  const isBack =
    target.status === 'resolved' && isRegression(db, target, tags, { happened: variant.last_seen });
  moveVariant(db, variant, into);
  finishMove(db, source.id, into, [variant]);
  if (isBack) setStatus(db, into, 'regressed');
  if (isBack && keepsAlerts) addAlert(db, into, 'regression');
  return isBack;
}

export interface RegroupOptions {
  /** Default: every release. */
  release?: string;
  keepsAlerts?: boolean;
  signal?: AbortSignal;
  /** Awaited between variants, to leave time for uploads. */
  pause: () => Promise<void>;
}

/** Tries the source maps on every variant that has none yet, oldest first. Resolves to how many it mapped. */
export async function regroupUnmapped(
  db: Database,
  mapper: StackMapper,
  options: RegroupOptions,
): Promise<number> {
  const { release = null, keepsAlerts, signal, pause } = options;
  const after = (seq: number) =>
    db.get<{ seq: number; release: string; signature: string }>(
      'SELECT seq, release, signature FROM variants WHERE seq > ? AND signature IS NOT NULL AND release = coalesce(?, release) ORDER BY seq LIMIT 1',
      seq,
      release,
    );
  let mapped = 0;
  for (let row = after(0); row; row = signal?.aborted ? undefined : after(row.seq)) {
    const { seq } = row;
    const signature = JSON.parse(row.signature) as ErrorSignature;
    const culprit = await mapper.findCulprit(signature.frames, row.release || undefined);
    if (culprit) {
      db.transaction(() => regroupVariant(db, seq, mappedFingerprint(signature, culprit), keepsAlerts));
      mapped++;
    }
    await pause();
  }
  return mapped;
}

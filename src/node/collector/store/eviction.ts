import type { Database } from './database.js';
import { TIER } from './tiers.js';

const MAX_REPORTS_PER_CHOICE = 1000;
/** A failure whose surplus reports take more of the store than this is a storm. */
const STORM_SHARE = 0.1;
/** A sender or a site with more of the store than this makes room from its own reports. */
const DOMINANT_SHARE = 0.5;
const MAX_MANUAL_SHARE = 0.8;

interface Candidate {
  seq: number;
  bytes: number;
}

interface Filter {
  site?: string;
  sender?: number;
  onlyMuted?: boolean;
  minLoad?: number;
}

const IS_MUTED = "failure IN (SELECT id FROM failures WHERE status = 'muted')";

// A report's load is the size of its group up to and including it. Taking the highest loads first shrinks the largest
// group until it is level with the next.
const OLDEST_OF_LARGEST_FAILURE = 'sum(bytes) OVER (PARTITION BY failure, site ORDER BY seq DESC)';
const OLDEST_OF_LARGEST_SENDER = 'sum(bytes) OVER (PARTITION BY sender ORDER BY seq DESC)';
/** The newest go, so that a flood of different failures does not flush out those that were there before it. */
const NEWEST_OF_BUSIEST_SENDER_AND_HOUR = `sum(bytes) OVER (PARTITION BY sender ORDER BY seq)
  + sum(bytes) OVER (PARTITION BY received / 3600000 ORDER BY seq)`;

function candidates(db: Database, tier: number, load: string, filter: Filter) {
  return db.all<Candidate>(
    `SELECT seq, bytes FROM (
       SELECT seq, bytes, ${IS_MUTED} AS is_muted, ${load} AS load FROM reports INDEXED BY reports_by_tier
       WHERE tier = ? AND site = coalesce(?, site) AND sender = coalesce(?, sender) ${filter.onlyMuted ? `AND ${IS_MUTED}` : ''}
       AND seq < (SELECT max(seq) FROM reports))
     WHERE load > ? ORDER BY is_muted DESC, load DESC, seq LIMIT ?`,
    tier,
    filter.site ?? null,
    filter.sender ?? null,
    filter.minLoad ?? 0,
    MAX_REPORTS_PER_CHOICE,
  );
}

function dominant<Value>(db: Database, column: 'sender' | 'site', total: number): Value | undefined {
  return db.get<{ value: Value }>(
    `SELECT ${column} AS value FROM reports INDEXED BY reports_by_tier GROUP BY 1 HAVING sum(bytes) > ?`,
    total * DOMINANT_SHARE,
  )?.value;
}

/** The first of these reports, as many as take `bytes` together. */
function take(reports: Candidate[], bytes: number): number[] {
  const chosen = [];
  let remaining = bytes;
  for (const report of reports) {
    if (remaining <= 0) break;
    chosen.push(report.seq);
    remaining -= report.bytes;
  }
  return chosen;
}

/** Choices of reports, from the least worth keeping. Each is made only if those before it were empty. */
function* inEvictionOrder(db: Database, bytes: number): Generator<number[]> {
  const choose = (tier: number, load: string, filter: Filter = {}, amount = bytes) =>
    take(candidates(db, tier, load, filter), amount);
  const { total, manual } = db.get<{ total: number; manual: number }>(
    `SELECT total(bytes) AS total, total(iif(tier = ${TIER.manual}, bytes, 0)) AS manual FROM reports INDEXED BY reports_by_tier`,
  )!;
  yield choose(TIER.surplus, OLDEST_OF_LARGEST_FAILURE, { onlyMuted: true });
  yield choose(TIER.surplus, OLDEST_OF_LARGEST_FAILURE, { minLoad: total * STORM_SHARE });
  // Manual reports give way only to more manual reports, and then leave some room for automatic ones.
  const newest = db.get<{ seq: number; tier: number }>(
    'SELECT seq, tier FROM reports ORDER BY seq DESC LIMIT 1',
  );
  if (newest?.tier === TIER.manual && manual > total * DOMINANT_SHARE)
    yield choose(
      TIER.manual,
      OLDEST_OF_LARGEST_SENDER,
      {},
      Math.max(bytes, manual - total * MAX_MANUAL_SHARE),
    );
  for (const scope of [
    { sender: dominant<number>(db, 'sender', total) },
    { site: dominant<string>(db, 'site', total) },
    {},
  ]) {
    if (Object.values(scope).includes(undefined)) continue;
    yield choose(TIER.surplus, OLDEST_OF_LARGEST_FAILURE, scope);
    yield choose(TIER.sample, OLDEST_OF_LARGEST_FAILURE, scope);
    yield choose(TIER.latest, NEWEST_OF_BUSIEST_SENDER_AND_HOUR, scope);
  }
  if (manual && newest && newest.tier !== TIER.manual) yield [newest.seq];
  yield choose(TIER.manual, OLDEST_OF_LARGEST_SENDER);
}

/** The reports to delete next, to free about `bytes`. The newest report is spared, unless a manual one would go for it. */
export function chooseEvicted(db: Database, bytes: number): number[] {
  for (const chosen of inEvictionOrder(db, bytes)) if (chosen.length) return chosen;
  return [];
}

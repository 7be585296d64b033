// How much a report is worth keeping. A report with several failures has the highest tier that any of them gives it.
import type { Database } from './database.js';

export const TIER = {
  /** Its failure has an earlier report, and a later one of the same release and browser. */
  surplus: 1,
  /** A failure's first report, or its latest of one release and browser. Also an automatic report with no failure. */
  sample: 2,
  latest: 3,
  manual: 4,
};

export interface FailureTags {
  failure: string;
  release: string;
  browser: string;
}

const OTHER = 'SELECT 1 FROM failure_reports other WHERE other.failure = link.failure';
const BEST_LINK = `SELECT link.failure, CASE
    WHEN NOT EXISTS (${OTHER} AND other.report > link.report) THEN ${TIER.latest}
    WHEN NOT EXISTS (${OTHER} AND other.report < link.report) THEN ${TIER.sample}
    WHEN NOT EXISTS (${OTHER} AND other.release = link.release AND other.browser = link.browser
      AND other.report > link.report) THEN ${TIER.sample}
    ELSE ${TIER.surplus} END AS tier
  FROM failure_reports link CROSS JOIN failures ON id = link.failure
  WHERE link.report = ? ORDER BY status = 'muted', tier DESC, failures.count LIMIT 1`;

/** Also sets the failure whose share of the space the report takes: the rarest one that is not muted. */
function updateTier(db: Database, report: number): void {
  const { failure = '', tier = TIER.sample } =
    db.get<{ failure: string; tier: number }>(BEST_LINK, report) ?? {};
  db.run(
    `UPDATE reports SET tier = ?, failure = ? WHERE seq = ? AND tier <> ${TIER.manual} AND (tier <> ? OR failure <> ?)`,
    tier,
    failure,
    report,
    tier,
    failure,
  );
}

/** Updates the reports whose place changes when a failure gains the report `added`, or loses one. */
export function updateTiersAround(
  db: Database,
  { failure, release, browser }: FailureTags,
  added?: number,
): void {
  const neighbours = db.all<{ report: number | null }>(
    `SELECT max(report) AS report FROM failure_reports WHERE failure = ? AND report < ?
     UNION SELECT max(report) FROM failure_reports WHERE failure = ? AND release = ? AND browser = ? AND report < ?
     UNION SELECT coalesce(?, min(report)) FROM failure_reports WHERE failure = ?`,
    failure,
    added ?? Number.MAX_SAFE_INTEGER,
    failure,
    release,
    browser,
    added ?? Number.MAX_SAFE_INTEGER,
    added ?? null,
    failure,
  );
  for (const { report } of neighbours) if (report) updateTier(db, report);
}

export function updateAllTiers(db: Database, failure: string): void {
  const links = db.all<{ report: number }>(
    'SELECT DISTINCT report FROM failure_reports WHERE failure = ?',
    failure,
  );
  for (const { report } of links) updateTier(db, report);
}

import type { Database } from './database.js';

/** A sender with more of its site's bytes than this loses its reports before the site's other senders do. */
const NOISY_SHARE = 0.1;
/** Of the chosen share, after which the choice is made again. */
const SHARE_PER_CHOICE = 0.05;
const MAX_REPORTS_PER_CHOICE = 500;

interface Share {
  site: string;
  /** Null for all of the site's senders. */
  sender: number | null;
  bytes: number;
}

/** Whoever takes the most room: one sender, who may claim many sites, or one site, which may have many senders. */
function largestShare(db: Database): Share | undefined {
  const sender = db.get<Share>(
    'SELECT sender, sum(bytes) AS bytes FROM shares GROUP BY sender ORDER BY 2 DESC LIMIT 1',
  );
  if (!sender) return undefined;
  const site = db.get<Share>(
    'SELECT site, sum(bytes) AS bytes FROM shares WHERE sender <> ? GROUP BY site ORDER BY 2 DESC LIMIT 1',
    sender.sender,
  );
  if (!site || sender.bytes >= site.bytes)
    return db.get<Share>('SELECT * FROM shares WHERE sender = ? ORDER BY bytes DESC LIMIT 1', sender.sender);
  const loudest = db.get<Share>(
    'SELECT * FROM shares WHERE site = ? ORDER BY bytes DESC LIMIT 1',
    site.site,
  )!;
  return loudest.bytes > site.bytes * NOISY_SHARE
    ? loudest
    : { site: site.site, sender: null, bytes: site.bytes };
}

/** The reports to delete next for room, oldest first. The newest report is never among them. */
export function chooseEvicted(db: Database): number[] {
  const share = largestShare(db);
  if (!share) return [];
  const oldest = (site: string | null, sender: number | null) =>
    db.all<{ seq: number; bytes: number }>(
      `SELECT seq, bytes FROM reports INDEXED BY reports_by_facets
       WHERE seq < (SELECT max(seq) FROM reports) AND site = coalesce(?, site) AND sender = coalesce(?, sender)
       ORDER BY seq LIMIT ?`,
      site,
      sender,
      MAX_REPORTS_PER_CHOICE,
    );
  let reports = oldest(share.site, share.sender);
  if (!reports.length) reports = oldest(null, share.sender);
  if (!reports.length) reports = oldest(null, null).slice(0, 1);
  let allowance = share.bytes * SHARE_PER_CHOICE;
  const chosen = [];
  for (const { seq, bytes } of reports) {
    chosen.push(seq);
    allowance -= bytes;
    if (allowance <= 0) break;
  }
  return chosen;
}

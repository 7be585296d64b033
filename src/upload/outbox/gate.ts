import { asAmount, asArray, asObject, asText } from '../../formats/json/untrusted-json.js';
import { randomId } from '../../log/ids.js';
import type { Database } from '../../page/database.js';
import type { Page } from '../../page/page.js';

/** Other tabs wait this long for a sender that has stopped renewing its turn. */
const TURN_MS = 4000;
/** How often a tab that waits for its turn looks again. */
const TURN_POLL_MS = 500;
const MAX_RETRY_AFTER_MS = 3600_000;
const MAX_DELIVERED_IDS = 2000;

/** What the tabs that send to one URL share: version 1 of docs/formats.md. */
interface Shared {
  /** The page that is sending. With none, `until` is the server's Retry-After. */
  owner?: string;
  until: number;
  /** The ids of the events and the names of the parcels last delivered. */
  delivered: string[];
  /** The receiver has said that it takes gzip. */
  gzip?: boolean;
}

/** What was learnt from one upload. */
export interface News {
  delivered?: string[];
  retryAfterMs?: number;
  takesGzip?: boolean;
}

/** Lets one tab send at a time. Without a database each tab goes by what it knows itself. */
export interface Gate {
  /** Takes the turn and resolves to 0, or resolves to how long to wait before asking again. */
  enter(): Promise<number>;
  leave(): Promise<void>;
  tell(news: News): Promise<void>;
  /** These three are as of the last of those calls. */
  delivered(): Set<string>;
  takesGzip(): boolean;
  serverWaitMs(): number;
}

function sharedIn(value: unknown): Shared {
  const { owner, until, delivered, gzip } = asObject(value);
  return {
    owner: asText(owner),
    until: asAmount(until) ?? 0,
    delivered: asArray(delivered).flatMap((id) => asText(id) ?? []),
    gzip: gzip === true,
  };
}

/** A time that lies further ahead than it could was written before the clock was set back. */
function msUntil(time: number, maxMs: number): number {
  const ms = time - Date.now();
  return ms > 0 && ms <= maxMs ? ms : 0;
}

export function createGate(page: Page, database: Database, url: string): Gate {
  const me = randomId();
  let delivered: string[] = [];
  let takesGzip: boolean | undefined;
  let retryAt = 0;
  let hasTurn = false;

  const serverWaitMs = () => msUntil(retryAt, MAX_RETRY_AFTER_MS);

  function addDelivered(older: string[], newer: string[]): void {
    const again = new Set(newer);
    delivered = [...older.filter((id) => !again.has(id)), ...again].slice(-MAX_DELIVERED_IDS);
  }

  /** Pools what this tab and the others know, with no tab in between. Resolves to whether another has the turn. */
  async function meet(): Promise<boolean> {
    const met = await database.update(['state'], async (transaction) => {
      const state = transaction.objectStore('state');
      const shared = sharedIn(await state.get(url));
      const known = new Set(shared.delivered);
      addDelivered(
        shared.delivered,
        delivered.filter((id) => !known.has(id)),
      );
      takesGzip ??= shared.gzip;
      if (!shared.owner && msUntil(shared.until, MAX_RETRY_AFTER_MS) > serverWaitMs()) retryAt = shared.until;
      const isTaken = !!shared.owner && shared.owner !== me && msUntil(shared.until, TURN_MS) > 0;
      const mine =
        hasTurn && !serverWaitMs() ? { owner: me, until: Date.now() + TURN_MS } : { until: retryAt };
      const turn = isTaken ? { owner: shared.owner, until: shared.until } : mine;
      await state.put({ ...turn, delivered, gzip: takesGzip } satisfies Shared, url);
      return isTaken;
    });
    if (!met.ok && met.failure === 'unreadable') {
      await database.write(['state'], (transaction) => transaction.objectStore('state').delete(url));
    }
    return met.ok && met.value;
  }

  const renewSoon = page.soon(async () => {
    if (!hasTurn) return;
    renewSoon();
    await meet();
  }, TURN_MS / 3);

  return {
    async enter() {
      hasTurn = true;
      const isTaken = await meet();
      const waitMs = isTaken ? TURN_POLL_MS : serverWaitMs();
      hasTurn = !waitMs;
      renewSoon();
      return waitMs;
    },
    async leave() {
      if (!hasTurn) return;
      hasTurn = false;
      await meet();
    },
    async tell(news) {
      addDelivered(delivered, news.delivered ?? []);
      takesGzip = news.takesGzip ?? takesGzip;
      if (news.retryAfterMs) retryAt = Date.now() + Math.min(news.retryAfterMs, MAX_RETRY_AFTER_MS);
      await meet();
    },
    delivered: () => new Set(delivered),
    takesGzip: () => !!takesGzip,
    serverWaitMs,
  };
}

import { asAmount, asArray, asObject, asText } from '../../../core/json/untrusted-json.js';
import { randomId } from '../../../core/log/ids.js';
import type { Database } from '../../platform/database.js';
import type { EffectScope } from '../../platform/effect-scope.js';
import type { ReceiverFeatures } from '../transport/send-result.js';

/** Other tabs wait this long for a sender that has stopped renewing its lease. */
const LEASE_MS = 4000;
/** How often a tab that waits for the lease asks again. */
const LEASE_POLL_MS = 500;
const MAX_RETRY_AFTER_MS = 3600_000;
const MAX_DELIVERED_IDS = 2000;
const COLLECTOR_URL = /\/reports\/?(\?|$)/;

/** What the tabs that send to one URL share: version 1 of docs/formats.md. */
interface Shared extends ReceiverFeatures {
  /** The page that is sending. With none, `until` is the server's Retry-After. */
  owner?: string;
  until: number;
  /** The ids of the events and the names of the outbox items last delivered. */
  delivered: string[];
}

/** What one upload has shown about the receiver. */
export interface ReceiverUpdate {
  delivered?: string[];
  retryAfterMs?: number;
  features?: ReceiverFeatures;
}

/** Lets one tab send at a time. Without a database each tab goes by what it knows itself. */
export interface SendLease {
  /** Takes the lease and resolves to 0, or resolves to how long to wait before asking again. */
  acquire(): Promise<number>;
  release(): Promise<void>;
  update(update: ReceiverUpdate): Promise<void>;
  /** These three give what was known at the last of those calls. */
  delivered(): Set<string>;
  features(): ReceiverFeatures;
  serverWaitMs(): number;
}

function sharedIn(value: unknown): Shared {
  const { owner, until, delivered, gzip, refs, summaries } = asObject(value);
  return {
    owner: asText(owner),
    until: asAmount(until) ?? 0,
    delivered: asArray(delivered).flatMap((id) => asText(id) ?? []),
    gzip: gzip === true,
    refs: refs === true,
    summaries: typeof summaries === 'boolean' ? summaries : undefined,
  };
}

/** A time that lies further ahead than it could was written before the clock was set back. */
function msUntil(time: number, maxMs: number): number {
  const ms = time - Date.now();
  return ms > 0 && ms <= maxMs ? ms : 0;
}

/** `gzip` is the config's word on compression, if it has one. */
export function createSendLease(
  scope: EffectScope,
  database: Database,
  url: string,
  gzip?: boolean,
): SendLease {
  const me = randomId();
  let delivered: string[] = [];
  const features: ReceiverFeatures = { gzip };
  let retryAt = 0;
  let hasLease = false;

  const serverWaitMs = () => msUntil(retryAt, MAX_RETRY_AFTER_MS);

  function addDelivered(older: string[], newer: string[]): void {
    const again = new Set(newer);
    delivered = [...older.filter((id) => !again.has(id)), ...again].slice(-MAX_DELIVERED_IDS);
  }

  /** Merges what this tab knows with the shared row, in one transaction. Resolves to whether another tab has the lease. */
  async function sync(): Promise<boolean> {
    const synced = await database.update(['state'], async (transaction) => {
      const state = transaction.objectStore('state');
      const shared = sharedIn(await state.get(url));
      const known = new Set(shared.delivered);
      addDelivered(
        shared.delivered,
        delivered.filter((id) => !known.has(id)),
      );
      features.gzip ??= shared.gzip;
      features.refs ??= shared.refs;
      features.summaries ??= shared.summaries;
      if (!shared.owner && msUntil(shared.until, MAX_RETRY_AFTER_MS) > serverWaitMs()) retryAt = shared.until;
      const isTaken = !!shared.owner && shared.owner !== me && msUntil(shared.until, LEASE_MS) > 0;
      const mine =
        hasLease && !serverWaitMs() ? { owner: me, until: Date.now() + LEASE_MS } : { until: retryAt };
      const lease = isTaken ? { owner: shared.owner, until: shared.until } : mine;
      await state.put({ ...lease, delivered, ...features } satisfies Shared, url);
      return isTaken;
    });
    if (!synced.ok && synced.failure === 'unreadable') {
      await database.write(['state'], (transaction) => transaction.objectStore('state').delete(url));
    }
    return synced.ok && synced.value;
  }

  const renewSoon = scope.throttled(async () => {
    if (!hasLease) return;
    renewSoon();
    await sync();
  }, LEASE_MS / 3);

  return {
    async acquire() {
      hasLease = true;
      const isTaken = await sync();
      const waitMs = isTaken ? LEASE_POLL_MS : serverWaitMs();
      hasLease = !waitMs;
      renewSoon();
      return waitMs;
    },
    async release() {
      if (!hasLease) return;
      hasLease = false;
      await sync();
    },
    async update(update) {
      addDelivered(delivered, update.delivered ?? []);
      Object.assign(features, update.features);
      if (update.retryAfterMs) retryAt = Date.now() + Math.min(update.retryAfterMs, MAX_RETRY_AFTER_MS);
      await sync();
    },
    delivered: () => new Set(delivered),
    features: () => ({
      ...features,
      gzip: gzip !== false && features.gzip,
      // On a first visit only the config can say so. The collector's own script tag sets `gzip`.
      summaries: features.summaries ?? (gzip === true && COLLECTOR_URL.test(url)),
    }),
    serverWaitMs,
  };
}

// Delivers reports. Each becomes an item in the outbox store. The retry scheduler says which item is due, the send lease
// whether this tab may send, and the sender acts on the result. An item leaves the store only when it is delivered, is
// split into others, or is dropped with a diagnostic.
import type { Report } from '../../../core/log/report.js';
import { startTimer } from '../../platform/clock.js';
import type { Database } from '../../platform/database.js';
import { afterUnloadListeners } from '../../platform/unload.js';
import type { EffectScope } from '../../platform/effect-scope.js';
import type { Transport } from '../transport/transport.js';
import { createSender } from './sender.js';
import { createSendLease } from './send-lease.js';
import { createItem, type ItemMetadata, type OutboxItem } from './outbox-item.js';
import { createRetryScheduler } from './retry-scheduler.js';
import { createOutboxStore } from './outbox-store.js';
import { unsent } from './unsent.js';

export interface Outbox {
  add(report: Report): void;
  /** Resolves once every report that is due was tried. */
  deliver(): Promise<void>;
  /** The same, but it skips our own back-off. It still honours the server's Retry-After. */
  deliverNow(): Promise<void>;
  /** Why a report that this page made has not been delivered. Undefined once it has. */
  whyWaiting(reportId: string): string | undefined;
}

/** Reports from earlier visits wait this long, so that they do not slow the page's own start. */
const START_DELAY_MS = 500;
/** The next upload starts without waiting for one that takes longer than this. */
const SLOW_UPLOAD_MS = 3000;
/** Half of the connections that a browser opens to one host. */
const MAX_IN_FLIGHT = 3;

/** Resolves when `work` does, or after `ms`. */
function waitAtMost(ms: number, work: Promise<void>): Promise<void> {
  return new Promise((resolve) => void work.then(startTimer(ms, resolve)).then(resolve));
}

export function createOutbox(
  scope: EffectScope,
  database: Database,
  url: string,
  transport: Transport,
  gzip?: boolean,
  onUnwanted?: (report: Report) => void,
): Outbox {
  const store = createOutboxStore(scope, database);
  const lease = createSendLease(scope, database, url, gzip);
  const scheduler = createRetryScheduler();
  const sendItem = createSender({ scope, store, lease, scheduler, transport, onUnwanted });
  const inFlight = new Set<Promise<void>>();
  const sentAtExit = new WeakSet<OutboxItem>();
  let running = Promise.resolve();
  let cancelWake = startTimer(START_DELAY_MS, wake);

  function wake(): void {
    void deliver();
  }

  function start(metadata: ItemMetadata): Promise<void> {
    const sending = sendItem(metadata)
      .catch((error: unknown) => {
        scope.reportError(error);
        scheduler.park(metadata, 'it could not be sent');
      })
      .then(() => void inFlight.delete(sending));
    inFlight.add(sending);
    return sending;
  }

  /** Sends what is due, and resolves to how long it is until more may be. */
  async function sendDue(): Promise<number> {
    while (!scope.isUnloading && !scope.isStopped && inFlight.size < MAX_IN_FLIGHT) {
      const next = scheduler.next((await store.list()).filter((metadata) => metadata.url === url));
      if (!next) break;
      const waitMs = next.dueAt > Date.now() ? next.dueAt - Date.now() : await lease.acquire();
      if (waitMs > 0) return waitMs;
      await waitAtMost(SLOW_UPLOAD_MS, start(next.metadata));
    }
    return Infinity;
  }

  async function sendRound(): Promise<void> {
    const waitMs = await sendDue();
    cancelWake();
    if (inFlight.size) cancelWake = startTimer(Math.min(waitMs, SLOW_UPLOAD_MS), wake);
    else if (waitMs < Infinity) cancelWake = startTimer(waitMs + 1, wake);
    if (!inFlight.size) await lease.release();
  }

  async function deliver(): Promise<void> {
    running = running.then(sendRound).catch(scope.reportError);
    await running;
    await Promise.all(inFlight);
  }

  function deliverNow(): Promise<void> {
    scheduler.retryNow();
    return deliver();
  }

  const ownItems = () => store.own().filter(({ metadata }) => metadata.url === url);

  // Nothing tells whether a beacon has arrived, so its report stays in the store, and a later page load sends it again.
  const sendAgainIfLate = afterUnloadListeners(scope, () => {
    if (lease.serverWaitMs()) return;
    for (const item of ownItems().reverse()) {
      if (sentAtExit.has(item) || scheduler.isParked(item.metadata)) continue;
      sentAtExit.add(item);
      const rest = unsent(item, lease.delivered(), scheduler.carriedByOlder(item.metadata));
      if (rest) transport.sendAtExit(rest);
    }
  });
  scope.listen('online', deliverNow);
  scope.listen('pageshow', (event: PageTransitionEvent) => (event.persisted ? deliver() : undefined));
  scope.onStop(() => cancelWake());
  database.onRecovery(deliver);

  return {
    add(report) {
      void store.replace([], [createItem(report, url)]);
      sendAgainIfLate();
    },
    deliver,
    deliverNow,
    whyWaiting(reportId) {
      const parts = ownItems().filter(({ metadata }) => metadata.reportId === reportId);
      if (!parts.length) return;
      const [why] = parts.flatMap(({ metadata }) => scheduler.why(metadata) ?? []);
      return why ?? (lease.serverWaitMs() ? 'the server has asked for a pause' : 'its turn has not come');
    },
  };
}

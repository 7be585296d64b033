// A report's life. It is packed as a parcel and put on the shelf. The schedule says which parcel is due, the gate
// whether this tab may send, and the courier acts on the receiver's verdict. A parcel leaves the shelf only when it is
// delivered, is split into others, or is dropped with a diagnostic.
import type { Report } from '../../log/report.js';
import { after } from '../../page/clock.js';
import type { Database } from '../../page/database.js';
import { atLastMoment } from '../../page/last-moment.js';
import type { Page } from '../../page/page.js';
import type { Transport } from '../transport/transport.js';
import { createCourier } from './courier.js';
import { createGate } from './gate.js';
import { pack, type Label, type Parcel } from './parcels.js';
import { createSchedule } from './schedule.js';
import { createShelf } from './shelf.js';
import { unsent } from './unsent.js';

export interface Outbox {
  add(report: Report): void;
  /** Resolves once every report that is due was tried. */
  deliver(): Promise<void>;
  /** The same without our own back-off, though not without the server's. */
  deliverNow(): Promise<void>;
  /** Of a report that this page made. Nothing once it is delivered. */
  whyWaiting(reportId: string): string | undefined;
}

/** What earlier visits left waits this long, to stay out of the way of the page's own start. */
const START_DELAY_MS = 500;
/** An upload that takes longer goes on beside the next. */
const PATIENCE_MS = 3000;
/** Half of the connections that a browser opens to one host. */
const MAX_IN_FLIGHT = 3;

/** Resolves when `work` does, or after `ms`. */
function waitAtMost(ms: number, work: Promise<void>): Promise<void> {
  return new Promise((resolve) => void work.then(after(ms, resolve)).then(resolve));
}

export function createOutbox(page: Page, database: Database, url: string, transport: Transport): Outbox {
  const shelf = createShelf(page, database);
  const gate = createGate(page, database, url);
  const schedule = createSchedule();
  const carry = createCourier({ page, shelf, gate, schedule, transport });
  const inFlight = new Set<Promise<void>>();
  const sentAtExit = new WeakSet<Parcel>();
  let running = Promise.resolve();
  let cancelWake = after(START_DELAY_MS, wake);

  function wake(): void {
    void deliver();
  }

  function start(label: Label): Promise<void> {
    const sending = carry(label)
      .catch((error: unknown) => {
        page.fault(error);
        schedule.setAside(label, 'it could not be sent');
      })
      .then(() => void inFlight.delete(sending));
    inFlight.add(sending);
    return sending;
  }

  /** Sends what is due, and resolves to how long it is until more may be. */
  async function sendDue(): Promise<number> {
    while (!page.leaving && !page.stopped && inFlight.size < MAX_IN_FLIGHT) {
      const next = schedule.next((await shelf.list()).filter((label) => label.url === url));
      if (!next) break;
      const waitMs = next.dueAt > Date.now() ? next.dueAt - Date.now() : await gate.enter();
      if (waitMs > 0) return waitMs;
      await waitAtMost(PATIENCE_MS, start(next.label));
    }
    return Infinity;
  }

  async function takeTurn(): Promise<void> {
    const waitMs = await sendDue();
    cancelWake();
    if (inFlight.size) cancelWake = after(Math.min(waitMs, PATIENCE_MS), wake);
    else if (waitMs < Infinity) cancelWake = after(waitMs + 1, wake);
    if (!inFlight.size) await gate.leave();
  }

  async function deliver(): Promise<void> {
    running = running.then(takeTurn).catch(page.fault);
    await running;
    await Promise.all(inFlight);
  }

  function deliverNow(): Promise<void> {
    schedule.hurry();
    return deliver();
  }

  const ownParcels = () => shelf.own().filter(({ label }) => label.url === url);

  // A beacon's fate is unknown, so its report stays on the shelf, and a later page load sends it again.
  const sendAgainIfLate = atLastMoment(page, () => {
    if (gate.serverWaitMs()) return;
    for (const parcel of ownParcels().reverse()) {
      if (sentAtExit.has(parcel) || schedule.isSetAside(parcel.label)) continue;
      sentAtExit.add(parcel);
      const rest = unsent(parcel, gate.delivered(), schedule.carriedByOlder(parcel.label));
      if (rest) transport.sendAtExit(rest);
    }
  });
  page.listen('online', deliverNow);
  page.listen('pageshow', (event: PageTransitionEvent) => (event.persisted ? deliver() : undefined));
  page.onStop(() => cancelWake());
  database.onRecovery(deliver);

  return {
    add(report) {
      void shelf.replace([], [pack(report, url)]);
      sendAgainIfLate();
    },
    deliver,
    deliverNow,
    whyWaiting(reportId) {
      const parts = ownParcels().filter(({ label }) => label.reportId === reportId);
      if (!parts.length) return;
      const [why] = parts.flatMap(({ label }) => schedule.why(label) ?? []);
      return why ?? (gate.serverWaitMs() ? 'the server has asked for a pause' : 'its turn has not come');
    },
  };
}

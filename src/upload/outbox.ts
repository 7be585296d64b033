import { randomId } from '../log/ids.js';
import type { Report } from '../log/report.js';
import type { Database } from '../page/database.js';
import type { Page } from '../page/page.js';
import { jsonBytes } from './budget.js';
import { atGate, overflow, saveParcels, type Parcel, type ParcelKey } from './parcels.js';
import { standIn } from './stand-in.js';
import type { Transport } from './transport.js';

export interface Outbox {
  add(report: Report): void;
  /** Resolves once every report that is due was tried. `now` skips our own back-off, though not the server's. */
  deliver(now?: unknown): Promise<void>;
}

const FIRST_RETRY_MS = 1000;
const MAX_RETRY_MS = 60_000;
const MAX_RETRY_AFTER_MS = 3600_000;
/** Other tabs wait this long for a sender that has stopped renewing its turn. */
const TURN_MS = 4000;
/** How often a tab that waits for its turn looks again. */
const TURN_POLL_MS = 500;
const MAX_DELIVERED_IDS = 2000;

/** Keeps each report until the server takes it. One tab at a time sends, oldest first; without a database, each its own. */
export function createOutbox(page: Page, database: Database, url: string, transport: Transport): Outbox {
  const me = randomId();
  /** This page's undelivered reports, for when the database fails and for the moment of leaving. */
  const own = new Map<string, Parcel>();
  /** Refused with a 4xx. They wait for the next page load, and hold up nothing meanwhile. */
  const parked = new Set<string>();
  const sentAtExit = new WeakSet<Report>();
  let failures = 0;
  let backOffUntil = 0;
  let retryAfter = 0;
  let wakeAt = 0;
  let running = Promise.resolve();

  const wrap = (report: Report, part = ''): Parcel => [
    [report.timestamp, report.id, part, report.events.reduce((sum, event) => sum + jsonBytes(event), 0), url],
    report,
  ];

  function replace(removed: ParcelKey[], added: Parcel[] = []): Promise<unknown> {
    for (const key of removed) own.delete(`${key}`);
    for (const parcel of added) own.set(`${parcel[0]}`, parcel);
    return saveParcels(database, added, removed);
  }

  function dropOverflow(keys: ParcelKey[]): ParcelKey[] {
    const dropped = overflow(keys);
    if (dropped.length) {
      page.fault('The outbox is full, so its oldest reports were dropped');
      void replace(dropped);
    }
    return keys;
  }

  function wakeIn(ms: number): undefined {
    const at = (wakeAt = Date.now() + ms);
    page.later(() => at === wakeAt && deliver(), ms + 1);
  }

  /** Takes the turn and the oldest report, less the events that were delivered in another. */
  async function claim(): Promise<Parcel | undefined> {
    const isDue = (key: ParcelKey) => key[4] === url && !parked.has(`${key}`);
    let key = dropOverflow([...own.values()].map(([one]) => one)).find(isDue);
    let delivered = new Set<string>();
    let wait = 0;
    const stored = await atGate(database, url, (gate, keys) => {
      key = dropOverflow(keys).find(isDue) ?? key;
      delivered = new Set(gate.delivered);
      wait = gate.owner === me ? 0 : gate.until - Date.now();
      // A time too far ahead was written before the clock was set back.
      if (wait > (gate.owner ? TURN_MS : MAX_RETRY_AFTER_MS)) wait = 0;
      if (wait > 0 && gate.owner) wait = TURN_POLL_MS;
      else if (wait > 0) retryAfter = gate.until;
      else if (key) return (Object.assign(gate, { owner: me, until: Date.now() + TURN_MS }), key);
    });
    const report = stored || own.get(`${key}`)?.[1];
    if (key && wait > 0) return wakeIn(wait);
    if (!report) return;
    const events = report.events.filter((event) => !delivered.has(event.id));
    if (events.length || !report.events.length) return [key!, { ...report, events }];
    await replace([key!]);
    await atGate(database, url, (gate) => void (gate.until = 0));
    return claim();
  }

  async function send([key, report]: Parcel): Promise<void> {
    let sending = true;
    const renew = page.soon(() => {
      if (!sending) return;
      void atGate(database, url, (gate) => void (gate.until = Date.now() + TURN_MS));
      renew();
    }, TURN_MS / 3);
    renew();
    const [status, retryAfterMs = 0, isFinal] = await transport.send(report);
    sending = false;
    const { events } = report;
    const accepted = status >= 200 && status < 300;

    if (accepted) {
      failures = 0;
      await replace([key]);
    } else if (status === 413 && (events[1] || (events[0] && !events[0].extra.leftOut))) {
      const half = events.length >> 1;
      const parts = half ? [events.slice(0, half), events.slice(half)] : [events.map(standIn)];
      await replace(
        [key],
        parts.map((part, index) => wrap({ ...report, events: part }, key[2] + index)),
      );
    } else if (status && (isFinal || (status < 500 && status !== 408 && status !== 429))) {
      page.fault(`The server refused a report with status ${status}`);
      if (isFinal) await replace([key]);
      else parked.add(`${key}`);
    } else {
      backOffUntil =
        Date.now() + Math.min(FIRST_RETRY_MS * 2 ** failures++, MAX_RETRY_MS) * (1 + Math.random() / 2);
      retryAfter = Date.now() + Math.min(retryAfterMs, MAX_RETRY_AFTER_MS);
    }
    await atGate(database, url, (gate) => {
      delete gate.owner;
      gate.until = retryAfter;
      if (accepted)
        gate.delivered = [...gate.delivered, ...events.map(({ id }) => id)].slice(-MAX_DELIVERED_IDS);
    });
  }

  function deliver(now?: unknown): Promise<void> {
    if (now) backOffUntil = 0;
    return (running = running
      .then(async () => {
        while (!page.leaving && !page.stopped) {
          const wait = Math.max(backOffUntil, retryAfter) - Date.now();
          const parcel = wait > 0 ? wakeIn(wait) : await claim();
          if (!parcel) return;
          await send(parcel);
        }
      })
      .catch(page.fault));
  }

  /** A beacon's fate is unknown, so the report stays here and a later page load sends it again. */
  function sendAtExit(): void {
    if (!page.leaving || Date.now() < retryAfter) return;
    for (const [key, report] of [...own.values()].reverse()) {
      if (!sentAtExit.has(report) && !parked.has(`${key}`)) transport.sendAtExit(report);
      sentAtExit.add(report);
    }
  }

  page.onHide(sendAtExit);
  page.listen('online', deliver);
  page.listen('pageshow', (event: PageTransitionEvent) => event.persisted && deliver());
  wakeIn(TURN_POLL_MS);

  return {
    add(report) {
      void replace([], [wrap(report)]);
      dropOverflow([...own.values()].map(([key]) => key));
      sendAtExit();
    },
    deliver,
  };
}

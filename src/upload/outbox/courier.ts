import type { Report } from '../../log/report.js';
import type { Page } from '../../page/page.js';
import { isStandIn, pendingStandIn, standIn } from '../stand-in.js';
import type { Transport } from '../transport/transport.js';
import type { Verdict } from '../transport/verdict.js';
import type { Gate } from './gate.js';
import { halve, nameOf, repack, type Label, type Parcel } from './parcels.js';
import type { Schedule } from './schedule.js';
import type { Shelf } from './shelf.js';
import { unsent } from './unsent.js';

/** Within the 1 MiB that nginx and many others take by default. */
const MAX_PART_BYTES = 1_000_000;
/** No receiver is likely to refuse a part of this size for its size. */
const SAFE_PART_BYTES = 64 * 1024;
/** Ends the `part` of a single event whose stand-in has gone ahead. */
const WHOLE = 'w';

export interface CourierParts {
  page: Page;
  shelf: Shelf;
  gate: Gate;
  schedule: Schedule;
  transport: Transport;
}

/** Returns the function that takes one parcel a step further: it is delivered, split, put off or given up. */
export function createCourier({
  page,
  shelf,
  gate,
  schedule,
  transport,
}: CourierParts): (label: Label) => Promise<void> {
  /** Falls when a part of some size does not get through. */
  let maxPartBytes = MAX_PART_BYTES / transport.expansion;

  function replace({ label }: Parcel, parts: Parcel[]): Promise<void> {
    schedule.done(label);
    return shelf.replace([label], parts);
  }

  function setAside(label: Label, why: string): void {
    page.fault(`A report waits for the next page load: ${why}`);
    schedule.setAside(label, why);
  }

  function suspectSize({ bytes }: Label): void {
    maxPartBytes = Math.min(maxPartBytes, Math.max(bytes * 0.75, SAFE_PART_BYTES));
  }

  async function tooLarge(parcel: Parcel): Promise<void> {
    const { events } = parcel.report;
    suspectSize(parcel.label);
    if (events.length > 1) return replace(parcel, halve(parcel));
    if (events.every(isStandIn)) return setAside(parcel.label, 'the server answered with status 413');
    return replace(parcel, [repack(parcel, events.map(standIn), '0')]);
  }

  /** Across origins a proxy's 413 has no CORS headers, and so looks like a network error. Smaller parts lose nothing. */
  async function unanswered(parcel: Parcel): Promise<void> {
    const { label, report } = parcel;
    schedule.failed(label, navigator.onLine ? 'the server did not answer' : 'the browser is offline');
    if (!navigator.onLine || label.bytes <= SAFE_PART_BYTES) return;
    suspectSize(label);
    if (report.events.length > 1) return replace(parcel, halve(parcel));
    if (label.part.endsWith(WHOLE)) return;
    return replace(parcel, [
      repack(parcel, report.events.map(pendingStandIn), '0'),
      repack(parcel, report.events, WHOLE),
    ]);
  }

  async function follow(verdict: Verdict, parcel: Parcel, sent: Report): Promise<void> {
    const { label } = parcel;
    switch (verdict.kind) {
      case 'delivered':
        schedule.receiverIsUp();
        await gate.tell({
          delivered: [nameOf(label), ...sent.events.map(({ id }) => id)],
          takesGzip: verdict.takesGzip,
        });
        return replace(parcel, []);
      case 'too-large':
        return tooLarge(parcel);
      case 'unanswered':
        return unanswered(parcel);
      case 'busy':
        schedule.failed(label, verdict.why);
        return gate.tell({ retryAfterMs: verdict.retryAfterMs });
      case 'refused':
        return setAside(label, verdict.why);
      case 'rejected':
        page.fault(`A report was dropped: ${verdict.why}`);
        return replace(parcel, []);
    }
  }

  /** A proxy in front of the receiver may not pass on what the receiver takes, so a failure is tried again plain. */
  async function upload(report: Report): Promise<Verdict> {
    if (gate.takesGzip()) {
      const verdict = await transport.send(report, { gzip: true });
      if (verdict.kind !== 'refused' && verdict.kind !== 'rejected' && verdict.kind !== 'unanswered')
        return verdict;
      await gate.tell({ takesGzip: false });
    }
    return transport.send(report, { gzip: false });
  }

  async function send(parcel: Parcel): Promise<void> {
    const { label, report } = parcel;
    if (label.bytes > maxPartBytes && report.events.length > 1) return replace(parcel, halve(parcel));
    const rest = unsent(parcel, gate.delivered(), schedule.carriedByOlder(label));
    if (!rest) return replace(parcel, []);
    return follow(await upload(rest), parcel, rest);
  }

  return async (label) => {
    schedule.sending(label);
    const found = await shelf.read(label);
    switch (found.state) {
      case 'found':
        schedule.carries(label, found.report.events);
        return send({ label, report: found.report });
      case 'gone':
        return schedule.done(label);
      case 'unavailable':
        return schedule.failed(label, 'storage is down');
      case 'unreadable':
        page.fault('A report was dropped: its stored copy could not be read');
        schedule.done(label);
        return shelf.replace([label]);
    }
  };
}

import { finalId } from '../../../core/log/order.js';
import type { Report } from '../../../core/log/report.js';
import type { EffectScope } from '../../platform/effect-scope.js';
import { summaryOf } from '../summary.js';
import { isTruncated, pendingTruncatedEvent, truncatedEvent } from '../truncated-event.js';
import type { Transport } from '../transport/transport.js';
import type { SendResult } from '../transport/send-result.js';
import type { SendLease } from './send-lease.js';
import { canSplit, halve, nameOf, createPart, type ItemMetadata, type OutboxItem } from './outbox-item.js';
import type { RetryScheduler } from './retry-scheduler.js';
import type { OutboxStore } from './outbox-store.js';
import { unsent } from './unsent.js';

/** Within the 1 MiB that nginx and many others take by default. */
const MAX_PART_BYTES = 1_000_000;
/** No receiver is likely to find a part of this size too large. */
const SAFE_PART_BYTES = 64 * 1024;
/** Ends the `part` of a single event whose truncated copy has been sent ahead. */
const WHOLE = 'w';

export interface SenderParts {
  scope: EffectScope;
  store: OutboxStore;
  lease: SendLease;
  scheduler: RetryScheduler;
  transport: Transport;
  /** Called with a report that was dropped because the receiver has enough of its failures. */
  onUnwanted?: (report: Report) => void;
}

/** A proxy in front of the receiver may not pass on what the receiver takes, so a failure is tried again plain. */
async function uploadWith(
  { lease, transport }: Pick<SenderParts, 'lease' | 'transport'>,
  report: Report,
  isSummary = false,
): Promise<SendResult> {
  if (lease.features().gzip) {
    const result = await transport.send(report, { gzip: true, isSummary });
    if (result.kind !== 'not-accepted' && result.kind !== 'rejected' && result.kind !== 'no-response')
      return result;
    await lease.update({ features: { gzip: false } });
  }
  return transport.send(report, { gzip: false, isSummary });
}

/** Returns the function that tries to send one item, which is then delivered, split, retried later or dropped. */
export function createSender({
  scope,
  store,
  lease,
  scheduler,
  transport,
  onUnwanted,
}: SenderParts): (metadata: ItemMetadata) => Promise<void> {
  /** Falls when a part of some size does not get through. */
  let maxPartBytes = MAX_PART_BYTES / transport.expansion;

  const upload = (report: Report, isSummary?: boolean) => uploadWith({ lease, transport }, report, isSummary);

  function replace({ metadata }: OutboxItem, parts: OutboxItem[]): Promise<void> {
    scheduler.done(metadata);
    return store.replace([metadata], parts);
  }

  function park(metadata: ItemMetadata, why: string): void {
    scope.reportError(`A report waits for the next page load: ${why}`);
    scheduler.park(metadata, why);
  }

  function lowerPartSize({ bytes }: ItemMetadata): void {
    maxPartBytes = Math.min(maxPartBytes, Math.max(bytes * 0.75, SAFE_PART_BYTES));
  }

  async function tooLarge(item: OutboxItem): Promise<void> {
    const { events } = item.report;
    lowerPartSize(item.metadata);
    if (canSplit(item.report)) return replace(item, halve(item));
    if (item.report.screen) {
      scope.reportError('A screen recording was dropped: the server answered with status 413');
      return replace(item, []);
    }
    if (events.every(isTruncated)) return park(item.metadata, 'the server answered with status 413');
    return replace(item, [createPart(item, events.map(truncatedEvent), '0')]);
  }

  /** Across origins a proxy's 413 has no CORS headers, and so looks like a network error. Smaller parts lose nothing. */
  async function noResponse(item: OutboxItem): Promise<void> {
    const { metadata, report } = item;
    scheduler.failed(metadata, navigator.onLine ? 'the server did not answer' : 'the browser is offline');
    if (!navigator.onLine || metadata.bytes <= SAFE_PART_BYTES) return;
    lowerPartSize(metadata);
    if (canSplit(report)) return replace(item, halve(item));
    if (report.screen || metadata.part.endsWith(WHOLE)) return;
    return replace(item, [
      createPart(item, report.events.map(pendingTruncatedEvent), '0'),
      createPart(item, report.events, WHOLE),
    ]);
  }

  async function handleResult(result: SendResult, item: OutboxItem, sent: Report): Promise<void> {
    const { metadata } = item;
    switch (result.kind) {
      case 'delivered':
        scheduler.receiverIsUp();
        await lease.update({
          delivered: [nameOf(metadata), ...sent.events.map(({ id }) => id)],
          features: result.features,
        });
        return replace(item, []);
      case 'too-large':
        return tooLarge(item);
      case 'no-response':
        return noResponse(item);
      case 'busy':
        scheduler.failed(metadata, result.why);
        return lease.update({ retryAfterMs: result.retryAfterMs });
      case 'not-accepted':
        return park(metadata, result.why);
      case 'rejected':
        scope.reportError(`A report was dropped: ${result.why}`);
        return replace(item, []);
    }
  }

  /** Sends a summary first, if the receiver takes one. Resolves to whether the report itself should be sent now. */
  async function isWanted(item: OutboxItem): Promise<boolean> {
    const { metadata, report } = item;
    const rest = lease.features().summaries && !metadata.part && unsent(item, lease.delivered(), new Set());
    const summary = rest && summaryOf(rest, metadata.bytes);
    if (!summary) return true;
    const result = await upload(summary, true);
    if (result.kind === 'busy') await handleResult(result, item, summary);
    if (result.kind !== 'delivered' || !result.isUnwanted) return result.kind !== 'busy';
    // Its events are not noted as delivered, so that a later report that is wanted still has them.
    await handleResult(result, item, { ...summary, events: [] });
    onUnwanted?.(report);
    return false;
  }

  /**
   * Names the events that the receiver already has, in place of sending them again. They are sent after all if it has
   * dropped them since (a 409), or if it turns out to be another receiver that has not understood.
   */
  async function uploadByReference(report: Report): Promise<SendResult> {
    const { earlier, ...rest } = report;
    if (!earlier || !report.events.length || !lease.features().refs) return upload(report);
    const slim = { ...rest, earlierRefs: earlier.map(finalId) };
    const result = await transport.send(slim, { gzip: !!lease.features().gzip });
    const isSettled = result.kind === 'delivered' ? result.features.refs : result.kind === 'busy';
    return isSettled ? result : upload(report);
  }

  async function send(item: OutboxItem): Promise<void> {
    const { metadata, report } = item;
    if (metadata.bytes > maxPartBytes && canSplit(report)) return replace(item, halve(item));
    const rest = unsent(item, lease.delivered(), scheduler.carriedByOlder(metadata));
    if (!rest) return replace(item, []);
    return handleResult(await uploadByReference(rest), item, rest);
  }

  return async (metadata) => {
    scheduler.sending(metadata);
    const found = await store.read(metadata);
    switch (found.state) {
      case 'found':
        if (!(await isWanted({ metadata, report: found.report }))) return;
        scheduler.carries(metadata, found.report.events);
        return send({ metadata, report: found.report });
      case 'gone':
        return scheduler.done(metadata);
      case 'unavailable':
        return scheduler.failed(metadata, 'storage is down');
      case 'unreadable':
        scope.reportError('A report was dropped: its stored copy could not be read');
        scheduler.done(metadata);
        return store.replace([metadata]);
    }
  };
}

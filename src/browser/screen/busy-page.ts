import type { ScreenRecording } from '../../core/log/report.js';

export type StopReason = NonNullable<ScreenRecording['stopped']>;

const MAX_PAGE_ELEMENTS = 30_000;
/** For the changes and added elements of one task. More than this is a burst. */
const MAX_BATCH = 10_000;
const WINDOW_MS = 5000;
const MAX_CHANGES_IN_WINDOW = 50_000;
const BURST_WINDOW_MS = 30_000;
const MAX_BURSTS_IN_WINDOW = 5;

export const isTooLarge = (): boolean => document.getElementsByTagName('*').length > MAX_PAGE_ELEMENTS;

function changesIn(records: MutationRecord[]): number {
  let count = records.length;
  for (const { addedNodes } of records) {
    if (count > MAX_BATCH) break;
    for (const node of addedNodes)
      count += 1 + ((node as Partial<Element>).getElementsByTagName?.('*').length ?? 0);
  }
  return count;
}

export interface BusyPageListeners {
  /** One task changed more than is worth following, as when an application draws itself. */
  onBurst(): void;
  /** The page keeps changing too much to record. */
  onBusy(): void;
}

/**
 * Observers are called in the order that they were made in, so one that is made before rrweb's can stop rrweb before it
 * does the work. Returns the way to stop watching.
 */
export function watchForBusyPage({ onBurst, onBusy }: BusyPageListeners): () => void {
  let window = { start: 0, changes: 0 };
  let bursts: number[] = [];
  const observer = new MutationObserver((records) => {
    const now = Date.now();
    const changes = changesIn(records);
    if (changes > MAX_BATCH) {
      bursts = [...bursts.filter((time) => now - time < BURST_WINDOW_MS), now];
      return bursts.length > MAX_BURSTS_IN_WINDOW ? onBusy() : onBurst();
    }
    if (now - window.start > WINDOW_MS) window = { start: now, changes: 0 };
    window.changes += changes;
    if (window.changes > MAX_CHANGES_IN_WINDOW) onBusy();
  });
  observer.observe(document, { subtree: true, childList: true, attributes: true, characterData: true });
  return () => observer.disconnect();
}

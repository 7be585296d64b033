import type { Database } from '../platform/database.js';
import type { EffectScope } from '../platform/effect-scope.js';
import { lastClearedAt, readBatches } from './batches.js';
import type { Entry } from './ring.js';

/** Polling works in every engine, and unlike a BroadcastChannel never costs a page the back/forward cache. */
const POLL_MS = 500;

/** What other tabs do to the record. */
export interface OtherTabs {
  /** Calls the listeners if another tab has emptied the record since the last check. */
  checkForClear(): Promise<void>;
  onClear(listener: (at: number) => void): void;
  /** Notes that this tab has emptied it, so that the listeners are not called for that. */
  clearedHere(at: number): void;
  /** Gives `listener` each batch that any tab stores from now on, until the returned function is called. */
  follow(listener: (entries: Entry[]) => void): () => void;
}

export function watchOtherTabs(scope: EffectScope, database: Database): OtherTabs {
  const clearListeners: ((at: number) => void)[] = [];
  let knownClearAt = Date.now();

  async function checkForClear(): Promise<void> {
    const at = await lastClearedAt(database);
    // A time ahead of ours was written before the clock was set back.
    if (at <= knownClearAt || at > Date.now()) return;
    knownClearAt = at;
    for (const listener of clearListeners) listener(at);
  }

  function follow(listener: (entries: Entry[]) => void): () => void {
    let isFollowing = database.isDurable;
    let newestKey: number | undefined;

    async function poll(): Promise<void> {
      if (!isFollowing) return;
      await checkForClear();
      const seenKey = newestKey;
      const news: Entry[][] = [];
      const read = await readBatches(database, ({ key, entries }) => {
        newestKey = Math.max(newestKey ?? 0, Number(key));
        if (seenKey === undefined || Number(key) <= seenKey) return 'stop';
        news.unshift(entries);
        return 'next';
      });
      if (read.ok) newestKey ??= 0;
      if (isFollowing) news.forEach(listener);
      scope.setTimeout(poll, POLL_MS);
    }
    poll().catch(scope.reportError);
    return () => (isFollowing = false);
  }

  // A report that is made as the page is left cannot wait for the database, so it goes by the last check.
  scope.listen('focus', ({ target }) => (target === globalThis ? checkForClear() : undefined));

  return {
    checkForClear,
    onClear: (listener) => clearListeners.push(listener),
    clearedHere: (at) => (knownClearAt = at),
    follow,
  };
}

import type { Database } from '../page/database.js';
import type { Page } from '../page/page.js';
import { lastClearedAt, readBatches } from './batches.js';
import type { Entry } from './ring.js';

/** Polling works in every engine, and unlike a BroadcastChannel never costs a page the back/forward cache. */
const POLL_MS = 500;

/** What other tabs do to the record. */
export interface OtherTabs {
  /** Looks whether one has emptied the record since the last look, and if so tells the listeners. */
  noticeClear(): Promise<void>;
  onClear(listener: (at: number) => void): void;
  /** This tab has emptied it, which is no news. */
  clearedHere(at: number): void;
  /** Gives `listener` each batch that any tab stores from now on, until the returned function is called. */
  follow(listener: (entries: Entry[]) => void): () => void;
}

export function watchOtherTabs(page: Page, database: Database): OtherTabs {
  const clearListeners: ((at: number) => void)[] = [];
  let knownClearAt = Date.now();

  async function noticeClear(): Promise<void> {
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
      await noticeClear();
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
      page.later(poll, POLL_MS);
    }
    poll().catch(page.fault);
    return () => (isFollowing = false);
  }

  // A report that is made as the page is left cannot wait for the database, so it goes by the last look.
  page.listen('focus', ({ target }) => (target === globalThis ? noticeClear() : undefined));

  return {
    noticeClear,
    onClear: (listener) => clearListeners.push(listener),
    clearedHere: (at) => (knownClearAt = at),
    follow,
  };
}

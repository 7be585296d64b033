import type { Entry } from './ring.js';

/**
 * A page can end before IndexedDB has its last write, or has even opened. sessionStorage is synchronous, so it carries
 * those events to the tab's next page load, which removes them before any of the page's own code runs.
 */
const KEY = 'glowbug.exit.1';

export function stash(entries: Entry[]): void {
  try {
    // A frame of the same origin shares the key.
    if (entries.length) sessionStorage.setItem(KEY, JSON.stringify([...takeStash(), ...entries]));
  } catch {
    // Forbidden or full: the write to IndexedDB is all there is.
  }
}

export function takeStash(): Entry[] {
  try {
    const text = sessionStorage.getItem(KEY);
    sessionStorage.removeItem(KEY);
    return JSON.parse(text ?? '[]') as Entry[];
  } catch {
    return [];
  }
}

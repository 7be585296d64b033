import type { EffectScope } from './effect-scope.js';

/**
 * Carries rows to the tab's next page load. A page can end before IndexedDB has its last write, or has even opened,
 * and sessionStorage is synchronous. The next recorder removes the key before any of the page's own code runs.
 */
export interface UnloadBuffer {
  /** Removes and returns what is there, unchecked. */
  take(): unknown[];
  /** Adds the last of `rows` that fit. */
  add(rows: unknown[]): void;
}

export const noUnloadBuffer: UnloadBuffer = { take: () => [], add() {} };

/** What browsers allow an origin, in characters. */
const QUOTA_LENGTH = 5 * 1024 * 1024;
/** A buffer takes no more than this, and no more than this share of what the page has left free. */
const MAX_BUFFER_LENGTH = 1024 * 1024;
const MAX_SHARE_OF_FREE = 1 / 4;

function roomFor(key: string): number {
  let free = QUOTA_LENGTH;
  for (const [name, value] of Object.entries<string>(sessionStorage)) {
    if (name !== key) free -= name.length + value.length;
  }
  return Math.min(MAX_BUFFER_LENGTH, free * MAX_SHARE_OF_FREE);
}

function append(key: string, rows: unknown[]): void {
  // An earlier call, or a frame of the same origin, may have written the key.
  const earlier = sessionStorage.getItem(key)?.slice(1, -1);
  let room = roomFor(key) - (earlier?.length ?? 0);
  const fitting: string[] = [];
  for (let index = rows.length - 1; index >= 0 && room > 0; index--) {
    const text = JSON.stringify(rows[index]);
    if (text.length >= room) continue;
    fitting.unshift(text);
    room -= text.length + 1;
  }
  if (fitting.length) sessionStorage.setItem(key, `[${(earlier ? [earlier, ...fitting] : fitting).join()}]`);
}

export function createUnloadBuffer(scope: EffectScope, key: string): UnloadBuffer {
  // A frame that is removed has no next page load. Unlike one that navigates, it gets no `beforeunload`.
  let hasNextLoad = globalThis.top === globalThis.window;
  if (!hasNextLoad) scope.listen('beforeunload', () => (hasNextLoad = true));

  return {
    take() {
      try {
        const text = sessionStorage.getItem(key);
        sessionStorage.removeItem(key);
        const rows: unknown = JSON.parse(text ?? '[]');
        return Array.isArray(rows) ? (rows as unknown[]) : [];
      } catch {
        // Storage is forbidden here, or the text was not ours.
        return [];
      }
    },
    add(rows) {
      try {
        if (hasNextLoad && rows.length) append(key, rows);
      } catch {
        // Forbidden or full: the write to IndexedDB is all there is.
      }
    },
  };
}

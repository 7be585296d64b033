import { unzoned } from './unzoned.js';

// Taken as the recorder loads, since a page's tests may fake the clock later.
const setTimeout = unzoned(globalThis, 'setTimeout');
const clearTimeout = unzoned(globalThis, 'clearTimeout');

/** Milliseconds on the monotonic clock. */
export const now = (): number => performance.now();

/** Runs `action` after `ms`, unguarded, and returns the way to cancel it. A part of the recorder uses `page.later`. */
export function after(ms: number, action: () => void): () => void {
  const timer = setTimeout(action, ms);
  return () => clearTimeout(timer);
}

export const pause = (ms: number): Promise<void> => new Promise((resolve) => after(ms, resolve));

import { unzoned } from './unzoned.js';

// Taken as the recorder loads, since a page's tests may fake the clock later.
const setTimeout = unzoned(globalThis, 'setTimeout');
const clearTimeout = unzoned(globalThis, 'clearTimeout');

/** Milliseconds on the monotonic clock. */
export const now = (): number => performance.now();

/** Runs `action` after `ms`, unguarded, and returns the way to cancel it. A part of the recorder uses `scope.setTimeout`. */
export function startTimer(ms: number, action: () => void): () => void {
  const timer = setTimeout(action, ms);
  return () => clearTimeout(timer);
}

export const sleep = (ms: number): Promise<void> => new Promise((resolve) => startTimer(ms, resolve));

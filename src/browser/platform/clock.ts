import { natives } from './natives.js';

const { setTimeout, clearTimeout } = natives.unzoned;

/** Milliseconds on the monotonic clock. */
export const now = (): number => performance.now();

/** Runs `action` after `ms`, unguarded, and returns a function that cancels it. Most code uses the timers of an effect scope. */
export function startTimer(ms: number, action: () => void): () => void {
  const timer = setTimeout(action, ms);
  return () => clearTimeout(timer);
}

export const sleep = (ms: number): Promise<void> => new Promise((resolve) => startTimer(ms, resolve));

import { unzoned } from './unzoned.js';

// Taken as the recorder loads, since a page's tests may fake the clock later.
const setTimeout = /* @__PURE__ */ unzoned(globalThis, 'setTimeout');
const clearTimeout = /* @__PURE__ */ unzoned(globalThis, 'clearTimeout');
const clock = globalThis.performance;

/** Milliseconds on the monotonic clock. */
export const now = (): number => clock.now();

/** Runs `action` after `ms`, unguarded. A part of the recorder uses `page.later`. */
export const after = (ms: number, action: () => unknown): unknown => setTimeout(action, ms);

export const pause = (ms: number): Promise<void> => new Promise((resolve) => after(ms, resolve));

/** Settles as `work` does, or rejects after `ms`. */
export function within<Result>(ms: number, work: Promise<Result>): Promise<Result> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Error('No answer')), ms);
    void work.then(resolve, reject).then(() => clearTimeout(timer));
  });
}

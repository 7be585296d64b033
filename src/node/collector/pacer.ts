import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';

/** Background work runs for about this long at a time. */
const SLICE_MS = 1;
/** While uploads arrive, it then rests for this many times as long. */
const REST_FACTOR = 5;
const BUSY_AFTER_UPLOAD_MS = 1000;

/** Spreads long reads, such as a search through bodies, so that they take little time from uploads. */
export interface Pacer {
  noteUpload(): void;
  /** Runs one short step of the work. Steps of all callers take turns. */
  run<Result>(step: () => Result): Promise<Result>;
  /** Lets waiting requests be served. */
  pause(): Promise<void>;
}

export function createPacer(): Pacer {
  let uploadedAt = -Infinity;
  let workedMs = 0;
  let resting: Promise<void> | undefined;

  function pause(): Promise<void> {
    const isBusy = performance.now() - uploadedAt < BUSY_AFTER_UPLOAD_MS;
    resting ??= (isBusy ? sleep(Math.max(workedMs, SLICE_MS) * REST_FACTOR) : nextTurn()).then(() => {
      resting = undefined;
      workedMs = 0;
    });
    return resting;
  }

  return {
    noteUpload() {
      uploadedAt = performance.now();
    },
    async run(step) {
      while (workedMs >= SLICE_MS) await pause();
      const started = performance.now();
      const result = step();
      workedMs += performance.now() - started;
      return result;
    },
    pause,
  };
}

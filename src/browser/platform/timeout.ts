import { startTimer } from './clock.js';

const TICK_MS = 250;

/**
 * Settles as `work` does, or rejects after `ms`. Time is counted in ticks, so a
 * long task or an open `confirm()` costs only one. Long work calls `progress` to start the count again.
 */
export function withTimeout<Result>(
  ms: number,
  work: (progress: () => void) => Promise<Result>,
): Promise<Result> {
  return new Promise((resolve, reject) => {
    let waitedMs = 0;
    const working = work(() => {
      waitedMs = 0;
    });
    let cancelTick = startTimer(TICK_MS, tick);

    function tick(): void {
      waitedMs += TICK_MS;
      if (waitedMs < ms) cancelTick = startTimer(TICK_MS, tick);
      else reject(new Error('No answer'));
    }
    void working.then(resolve, reject).then(() => cancelTick());
  });
}

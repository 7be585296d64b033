import type { Rest } from '../client/rest.js';
import { createRawQueue, type RawQueue } from '../instrument/raw-queue.js';
import { ignore } from '../../core/log/ignore.js';
import { BUILD_ID } from '../platform/build-id.js';
import { startTimer } from '../platform/clock.js';

const FIRST_RETRY_MS = 1000;
const MAX_RETRY_MS = 60_000;
const TIMEOUT_MS = 15_000;

/** Gets the rest of Glowbug, and keeps trying until it has it. */
export interface RestLoader {
  /** Undefined until it has arrived. */
  rest?: Rest;
  /** Calls that wait for it, other than those of a running client. */
  queue: RawQueue;
  /** Called by whatever has fetched it. A file of another version is turned down. */
  receive(rest: Rest): void;
  /** Starts an attempt unless one is running. Rejects if that attempt fails, though there will be another. */
  load(): Promise<unknown>;
}

/** `fetchRest` has to see to it that `receive` is called. It is told how many attempts have failed. */
export function createRestLoader(fetchRest: (failures: number) => Promise<unknown>): RestLoader {
  let attempt: Promise<unknown> | undefined;
  let arrived = ignore;
  let cancelTimer = ignore;
  let failures = 0;

  function start(resolve: (value?: unknown) => void, reject: (error: Error) => void): void {
    let isOver = false;
    function fail(cause?: unknown): void {
      if (isOver || loader.rest) return;
      isOver = true;
      attempt = undefined;
      cancelTimer();
      cancelTimer = startTimer(
        Math.min(FIRST_RETRY_MS * 2 ** failures, MAX_RETRY_MS),
        () => void loader.load().catch(ignore),
      );
      failures++;
      reject(new Error('Glowbug could not load the rest of its code', { cause }));
    }
    arrived = resolve;
    cancelTimer();
    cancelTimer = startTimer(TIMEOUT_MS, fail);
    fetchRest(failures).then(fail, fail);
  }

  const loader: RestLoader = {
    queue: createRawQueue(ignore),
    receive(rest) {
      if (loader.rest || rest.buildId !== BUILD_ID) return;
      loader.rest = rest;
      cancelTimer();
      for (const raw of loader.queue.waiting.splice(0)) {
        try {
          if (raw.type === 'call') raw.run();
        } catch (error) {
          console.error('Glowbug:', error);
        }
      }
      arrived();
    },
    load() {
      attempt ??= loader.rest ? Promise.resolve() : new Promise(start);
      return attempt;
    },
  };
  return loader;
}

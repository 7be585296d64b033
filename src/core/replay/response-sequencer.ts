import { MAX_ANSWER_MS, ORDER_GRACE_MS } from './limits.js';
import type { Match } from './matcher.js';
import { arrivalOf, isSocket, type Recorded } from './recording.js';

/** Gives answers in the order in which they arrived, since that order is often the bug. */
export interface ResponseSequencer {
  /** Resolves when the answer is due: after its recorded time, and after those that overtook it and `also`. */
  turnOf(match: Match, also?: Promise<unknown>): Promise<void>;
  hasArrived(recorded: Recorded): boolean;
}

const POLL_MS = 10;
/** Time for the page to read one answer before it gets the next. */
const SPACING_MS = 20;

export const sleep = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms));

/** Resolves to whether it came true in time. */
export async function waitUntil(isTrue: () => boolean, ms: number): Promise<boolean> {
  const end = performance.now() + ms;
  while (!isTrue() && performance.now() < end) await sleep(POLL_MS);
  return isTrue();
}

export function createResponseSequencer(recording: Recorded[]): ResponseSequencer {
  const arrived = new Set<Recorded>();

  function overtakersOf(recorded: Recorded): Recorded[] {
    return recording.filter(
      (other) => !isSocket(other) && arrivalOf(other) > recorded.at && arrivalOf(other) < arrivalOf(recorded),
    );
  }

  return {
    async turnOf({ recorded, reply }, also) {
      // A stream takes its time piece by piece.
      const isStream = typeof reply === 'object' && reply.stream;
      const ahead = isStream || reply === 'hang' || arrived.has(recorded) ? [] : overtakersOf(recorded);
      await Promise.all([
        sleep(isStream || reply === 'hang' ? 0 : Math.min(recorded.duration, MAX_ANSWER_MS)),
        also,
      ]);
      await waitUntil(() => ahead.every((other) => arrived.has(other)), ORDER_GRACE_MS);
      if (ahead.length) await sleep(SPACING_MS);
      arrived.add(recorded);
    },
    hasArrived: (recorded) => arrived.has(recorded),
  };
}

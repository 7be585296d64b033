import { MAX_RESPONSE_MS, ORDER_GRACE_MS } from './limits.js';
import type { Match } from './matcher.js';
import { arrivalOf, isSocket, type RecordedRequest } from './recording.js';

/** Delivers responses in their recorded order, because that order is often the bug. */
export interface ResponseSequencer {
  /** Resolves after the response's recorded duration, after the responses that overtook it, and after `also`. */
  whenDue(match: Match, also?: Promise<unknown>): Promise<void>;
  hasArrived(recorded: RecordedRequest): boolean;
}

const POLL_MS = 10;
/** Time for the page to read one response before it gets the next. */
const SPACING_MS = 20;

export const sleep = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms));

/** Resolves to whether the condition became true within `ms`. */
export async function waitUntil(isTrue: () => boolean, ms: number): Promise<boolean> {
  const end = performance.now() + ms;
  while (!isTrue() && performance.now() < end) await sleep(POLL_MS);
  return isTrue();
}

export function createResponseSequencer(recording: RecordedRequest[]): ResponseSequencer {
  const arrived = new Set<RecordedRequest>();

  function overtakersOf(recorded: RecordedRequest): RecordedRequest[] {
    return recording.filter(
      (other) => !isSocket(other) && arrivalOf(other) > recorded.at && arrivalOf(other) < arrivalOf(recorded),
    );
  }

  return {
    async whenDue({ recorded, reply }, also) {
      // A stream is not delayed here, because its chunks are paced.
      const isStream = typeof reply === 'object' && reply.stream;
      const ahead = isStream || reply === 'hang' || arrived.has(recorded) ? [] : overtakersOf(recorded);
      await Promise.all([
        sleep(isStream || reply === 'hang' ? 0 : Math.min(recorded.duration, MAX_RESPONSE_MS)),
        also,
      ]);
      await waitUntil(() => ahead.every((other) => arrived.has(other)), ORDER_GRACE_MS);
      if (ahead.length) await sleep(SPACING_MS);
      arrived.add(recorded);
    },
    hasArrived: (recorded) => arrived.has(recorded),
  };
}

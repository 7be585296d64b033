import { createResponseSequencer, sleep, waitUntil } from '../../core/replay/response-sequencer.js';
import { MAX_ANSWER_MS, ORDER_GRACE_MS } from '../../core/replay/limits.js';
import type { Match } from '../../core/replay/matcher.js';
import type { Position } from '../../core/replay/driver-protocol.js';
import { arrivalOf, isSocket, type Recorded } from '../../core/replay/recording.js';
import type { Scenario } from '../../core/replay/scenario.js';

/** Keeps steps and answers in their recorded order, in less time than the user took. */
export interface Timeline {
  position(): Position;
  /** Resolves when what came before this moment has happened again, or will not. */
  approach(at: number, maxPauseMs?: number): Promise<void>;
  /** Resolves when the page has the answers that it has asked for and that had arrived by this moment. */
  answered(at: number): Promise<void>;
  /** How many of the requests between the latest step and the end have not been made. */
  missing(): number;
  wasAsked(request: Recorded): boolean;
  /** Sets the clock forward by what was cut from the pause before this moment. Returns the new time, if any was. */
  skipPause(at: number): number | undefined;
  /** A step is about to be made. */
  begin(at: number): void;
  /** It has been made. */
  finish(at: number): void;
  /** Resolves when the answer is due. */
  turnOf(match: Match): Promise<void>;
}

/** A longer pause is cut to this, and the page's clock is set forward by the rest. */
const MAX_PAUSE_MS = 2000;
/** Or to this, while a request that the page made in it, as on a timer, is still to come. */
const MAX_PAUSE_FOR_REQUEST_MS = 10_000;
/** How long an answer waits for a step that came before it. */
const MAX_WAIT_FOR_STEP_MS = 4000;
/** Time for the page to draw what it was last given. */
const DRAW_MS = 50;

export function createTimeline(scenario: Scenario, isOver: () => boolean): Timeline {
  const { start, moments, requests, isOffline } = scenario;
  const sequencer = createResponseSequencer(requests);
  const asked = new Set<Recorded>();
  const waitFor = (isTrue: () => boolean, ms: number) => waitUntil(() => isOver() || isTrue(), ms);
  let from = 0;
  let clockOffset = start - Date.now();
  let made = { at: -1, realTime: Date.now() };

  const until = () => moments.find((moment) => moment > from) ?? Number.MAX_SAFE_INTEGER;

  const between = (first: number, last: number) =>
    requests.filter((request) => !isSocket(request) && request.at >= first && request.at < last);

  async function answered(at: number): Promise<void> {
    const due = [...asked].filter((request) => arrivalOf(request) <= at);
    await waitFor(() => due.every(sequencer.hasArrived), MAX_ANSWER_MS + ORDER_GRACE_MS);
    if (due.some((request) => arrivalOf(request) > made.at)) await sleep(DRAW_MS);
  }

  return {
    position: () => ({
      from,
      until: until(),
      clockOffset,
      // All that is known is that it was offline in the end.
      isOnline: !(isOffline && from > 0 && from === moments.at(-1)),
    }),
    async approach(at, maxPauseMs = MAX_PAUSE_MS) {
      const gap = at - made.at;
      const left = (ms: number) => made.realTime + ms - Date.now();
      const due = between(made.at, at);
      await waitFor(() => false, left(Math.min(gap, maxPauseMs)));
      await waitFor(
        () => due.every((request) => asked.has(request)),
        left(Math.min(gap, MAX_PAUSE_FOR_REQUEST_MS) + ORDER_GRACE_MS),
      );
      await answered(at);
    },
    answered,
    wasAsked: (request) => asked.has(request),
    missing: () => between(made.at, scenario.end).filter((request) => !asked.has(request)).length,
    skipPause(at) {
      const cutMs = at - made.at - (Date.now() - made.realTime);
      if (cutMs <= 0) return undefined;
      clockOffset += cutMs;
      return Date.now() + clockOffset;
    },
    begin(at) {
      if (moments.includes(at)) from = at;
      // Never back: time does not run that way for a page.
      clockOffset = Math.max(clockOffset, start + at - Date.now());
    },
    finish(at) {
      made = { at, realTime: Date.now() };
    },
    async turnOf(match) {
      const { recorded, reply } = match;
      const isInPlace = !asked.has(recorded) && recorded.at < until();
      const isWhole = reply === 'failed' || (reply !== 'hang' && !reply.stream);
      const step = moments.findLast((moment) => moment < arrivalOf(recorded)) ?? -1;
      asked.add(recorded);
      // A step that was made while the answer was on its way comes first again.
      const stepMade =
        isInPlace &&
        isWhole &&
        step > recorded.at &&
        waitFor(() => made.at >= step, recorded.duration + MAX_WAIT_FOR_STEP_MS);
      await sequencer.turnOf(match, stepMade || undefined);
    },
  };
}

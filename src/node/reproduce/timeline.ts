import { createResponseSequencer, sleep, waitUntil } from '../../core/replay/response-sequencer.js';
import { MAX_RESPONSE_MS, ORDER_GRACE_MS } from '../../core/replay/limits.js';
import type { Match } from '../../core/replay/matcher.js';
import type { Position } from '../../core/replay/driver-protocol.js';
import { arrivalOf, isSocket, type RecordedRequest } from '../../core/replay/recording.js';
import type { Scenario } from '../../core/replay/scenario.js';

/** Keeps steps and responses in their recorded order, in less time than the user took. */
export interface Timeline {
  position(): Position;
  /** Resolves when the requests before this time have been repeated, or the wait for them has timed out. */
  approach(at: number, maxPauseMs?: number): Promise<void>;
  /** Resolves when the page has received the responses that had arrived by this time, if it requested them. */
  responsesDelivered(at: number): Promise<void>;
  /** The recorded requests between the latest step and the end that the page has not made. */
  missing(): RecordedRequest[];
  wasDelivered(request: RecordedRequest): boolean;
  wasRequested(request: RecordedRequest): boolean;
  /** Advances the page's clock by the part of the pause that was not waited. Returns the new time, if it moved. */
  skipPause(at: number): number | undefined;
  /** Overrides the guess that is made from the report's environment. */
  setOnline(isOnline: boolean): void;
  /** A step is about to be performed. */
  begin(at: number): void;
  /** The step has been performed. */
  finish(at: number): void;
  /** A hover or another event between two steps has been repeated. The next pause counts from it. */
  pass(at: number): void;
  /** Resolves when the response is due. */
  whenDue(match: Match): Promise<void>;
}

/** A longer pause is cut to this, and the page's clock is set forward by the rest. */
const MAX_PAUSE_MS = 2000;
/** The limit for a pause while a recorded request from that pause, such as a poll, has not been repeated yet. */
const MAX_PAUSE_FOR_REQUEST_MS = 10_000;
/** How long a response waits for a step that came before it. */
const MAX_WAIT_FOR_STEP_MS = 4000;
/** Time for the page to draw what it was last given. */
const DRAW_MS = 50;
/** In a quick run, the limits for a pause and for the wait for a recorded request. */
const QUICK_PAUSE_MS = 30;
const QUICK_WAIT_MS = 400;

export function createTimeline(scenario: Scenario, isOver: () => boolean, isQuick = false): Timeline {
  const { start, moments, requests, isOffline } = scenario;
  const sequencer = createResponseSequencer(requests);
  const requested = new Set<RecordedRequest>();
  const waitFor = (isTrue: () => boolean, ms: number) => waitUntil(() => isOver() || isTrue(), ms);
  let from = 0;
  let isOnline: boolean | undefined;
  let clockOffset = start - Date.now();
  let stepAt = -1;
  /** The latest step, or the latest event between steps. */
  let made = { at: -1, realTime: Date.now() };

  const until = () => moments.find((moment) => moment > from) ?? Number.MAX_SAFE_INTEGER;

  const between = (first: number, last: number) =>
    requests.filter((request) => !isSocket(request) && request.at >= first && request.at < last);

  function pass(at: number): void {
    made = { at, realTime: Date.now() };
  }

  async function responsesDelivered(at: number): Promise<void> {
    const due = [...requested].filter((request) => arrivalOf(request) <= at);
    await waitFor(() => due.every(sequencer.hasArrived), MAX_RESPONSE_MS + ORDER_GRACE_MS);
    if (due.some((request) => arrivalOf(request) > made.at)) await sleep(DRAW_MS);
  }

  return {
    position: () => ({
      from,
      until: until(),
      clockOffset,
      // A report with no change of the network in it only says whether the browser was offline at the end.
      isOnline: isOnline ?? !(isOffline && from > 0 && from === moments.at(-1)),
    }),
    async approach(at, maxPauseMs = isQuick ? QUICK_PAUSE_MS : MAX_PAUSE_MS) {
      // Where steps were left out, their pauses and their requests are not waited for.
      const next = Math.min(at, moments.find((moment) => moment > made.at) ?? at);
      const gap = next - made.at;
      const left = (ms: number) => made.realTime + ms - Date.now();
      const due = between(made.at, next);
      await waitFor(() => false, left(Math.min(gap, maxPauseMs)));
      await waitFor(
        () => due.every((request) => requested.has(request)),
        left(isQuick ? QUICK_WAIT_MS : Math.min(gap, MAX_PAUSE_FOR_REQUEST_MS) + ORDER_GRACE_MS),
      );
      await responsesDelivered(at);
    },
    responsesDelivered,
    wasRequested: (request) => requested.has(request),
    missing: () => between(stepAt, scenario.end).filter((request) => !requested.has(request)),
    wasDelivered: sequencer.hasArrived,
    skipPause(at) {
      const cutMs = at - made.at - (Date.now() - made.realTime);
      if (cutMs <= 0) return undefined;
      clockOffset += cutMs;
      return Date.now() + clockOffset;
    },
    setOnline(value) {
      isOnline = value;
    },
    begin(at) {
      if (moments.includes(at)) from = at;
      // The page's clock never runs backwards.
      clockOffset = Math.max(clockOffset, start + at - Date.now());
    },
    finish(at) {
      stepAt = at;
      pass(at);
    },
    pass,
    async whenDue(match) {
      const { recorded, reply } = match;
      const isInPlace = !requested.has(recorded) && recorded.at < until();
      const isWhole = reply === 'failed' || (reply !== 'hang' && !reply.stream);
      const step = moments.findLast((moment) => moment < arrivalOf(recorded)) ?? -1;
      requested.add(recorded);
      // If the user performed a step while this request was pending, the response waits for that step.
      const stepMade =
        isInPlace &&
        isWhole &&
        step > recorded.at &&
        waitFor(() => made.at >= step, recorded.duration + MAX_WAIT_FOR_STEP_MS);
      await sequencer.whenDue(match, stepMade || undefined);
    },
  };
}

import type { LogEvent } from '../../../src/core/log/event.js';
import { recordingOf, type RecordedRequest } from '../../../src/core/replay/recording.js';
import { mayRunCode } from '../../../src/core/replay/script-content.js';
import { stepsOf } from '../../../src/core/replay/steps.js';

export interface ReplayPlan {
  requests: RecordedRequest[];
  /** How many of the requests were made to fail, because their responses may hold script. */
  blocked: number;
  steps: string[];
}

/** It fails rather than being left out, so that a write does not reach the real server instead. */
const asNetworkError = (recorded: RecordedRequest): RecordedRequest => ({
  ...recorded,
  outcome: 'failed',
  status: 0,
  responseHeaders: [],
  responseBody: undefined,
  frames: undefined,
});

export function planReplay(events: LogEvent[], { trust }: { trust: boolean }): ReplayPlan {
  const recording = recordingOf(events);
  const risky = new Set(trust ? [] : recording.filter(mayRunCode));
  return {
    requests: recording.map((recorded) => (risky.has(recorded) ? asNetworkError(recorded) : recorded)),
    blocked: risky.size,
    steps: stepsOf(events).map(({ label }) => label),
  };
}

import type { Findings } from './findings.js';
import type { Guesses } from './guesses.js';
import type { Timeline } from './timeline.js';
import type { SafeScenario } from './untrusted-scenario.js';

export interface RunOptions {
  /** The build's origin, and then the others that were allowed. */
  origins: string[];
  /** Whether the requests that failed, and writes that were not recorded, go to the real server. */
  live: boolean;
  /** Whether script in the report may run. Default: false. */
  trust?: boolean;
  /** Whether to skip the user's pauses and give up on a missing element sooner. Default: false. */
  isQuick?: boolean;
  /** Whether another run will follow that cancels each `confirm()` whose answer the report lacks. Default: false. */
  triesCancel?: boolean;
}

/** What the parts of one run share. */
export interface RunState {
  scenario: SafeScenario;
  options: RunOptions;
  timeline: Timeline;
  findings: Findings;
  guesses: Guesses;
  /** Whether the page has had an uncaught error that the user did not have. */
  hasNewError: boolean;
  /** Whether the page has gone on beyond the point where the user's page failed, as a fixed one does. */
  isPastFailure: boolean;
  /** Whether the page has used a timer or loaded a file since the last step, which would explain a late failure. */
  hasLateWork: boolean;
}

export const isInLastStep = ({ timeline, scenario }: RunState): boolean =>
  timeline.position().from >= scenario.moments.at(-1)!;

/** Whether anything shows that the page is not working as it did for the user. */
export const looksBroken = ({ hasNewError, timeline }: RunState): boolean =>
  hasNewError || timeline.missing().some(({ responseBody }) => (responseBody?.size ?? 0) > '{}'.length);

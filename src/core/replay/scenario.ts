import { headerValue } from '../http/http-message.js';
import type { LogEvent } from '../log/event.js';
import { WARN } from '../log/priorities.js';
import type { Report } from '../log/report.js';
import { textOfBody } from './parsed-request.js';
import { pageErrorOf, type PageError } from './page-error.js';
import { recordingOf, type RecordedRequest } from './recording.js';
import type { Step } from './steps.js';
import { failureContextOf } from './failure-context.js';
import { withFieldValues } from './field-values.js';

export type Failure =
  | ({ kind: 'error' } & PageError)
  /** A request failed, and the page threw and logged nothing. */
  | { kind: 'request'; message: string }
  /** The page could not parse a response. Chromium does not let a recorder see whether that error was caught. */
  | { kind: 'parse'; message: string };

export interface ScenarioRequest extends RecordedRequest {
  /** `refused` marks any request that ended in an HTTP error, and `failed` one that the report is about. */
  trouble?: 'refused' | 'failed';
}

/** All that a run needs besides the steps. Generated tests hold it, so its keys must not change. Times are in milliseconds from `start`. */
export interface Scenario {
  /** Epoch milliseconds. */
  start: number;
  /** The time of each step. */
  moments: number[];
  /** When it failed, or the report was made. */
  end: number;
  failure?: Failure;
  /** The placeholder values that are typed where the report lacks the user's text. */
  standIns?: string[];
  languages?: string[];
  /** Whether the page had a token before any response gave it one. */
  isSignedIn?: boolean;
  isOffline?: boolean;
  storage?: Report['storage'];
  /** The page to which each submitted form led. */
  arrivals?: { at: number; path: string }[];
  requests: ScenarioRequest[];
}

export interface ReplayPlan {
  scenario: Scenario;
  steps: Step[];
}

/** A navigation this soon after a step was caused by that step, as by a click on a `#` link. */
const DERIVED_NAVIGATION_MS = 100;
const MAX_STEPS = 1000;

function failureOf(event: LogEvent | undefined): Failure | undefined {
  if (!event) return undefined;
  const { http, message } = event;
  const error = pageErrorOf(event);
  if (error) return { kind: 'error', ...error };
  const isUnparsed = http?.outcome === 'complete' && http.status < 300 && /JSON/.test(http.failure ?? '');
  return isUnparsed
    ? { kind: 'parse', message: `uncaught error from parsing the response to ${message}` }
    : { kind: 'request', message };
}

function requestsOf(events: LogEvent[], failures: LogEvent[], start: number): ScenarioRequest[] {
  const keyOf = (at: number, url?: string) => `${at} ${url}`;
  const keysOf = (some: LogEvent[]) =>
    new Set(some.map(({ timestamp, http }) => keyOf(timestamp, http?.url)));
  const [failed, refused] = [keysOf(failures), keysOf(events.filter(({ priority }) => priority <= WARN))];
  return recordingOf(events).map((recorded) => {
    const key = keyOf(recorded.at, recorded.url);
    return {
      ...recorded,
      at: recorded.at - start,
      frames: recorded.frames?.map((frame) => ({ ...frame, at: frame.at - start })),
      trouble: failed.has(key) ? 'failed' : refused.has(key) ? 'refused' : undefined,
    };
  });
}

function wasSignedIn(events: LogEvent[], steps: Step[]): boolean {
  const first = events.find(({ http }) => http && headerValue(http.requestHeaders, 'authorization'));
  const signIn = steps.find((step) => step.action === 'fill' && step.kind === 'password');
  const grant = events.find(({ http }) => /(token|jwt)"\s*:/i.test(textOfBody(http?.responseBody)));
  return !!first && first.timestamp <= Math.min(signIn?.at ?? Infinity, grant?.timestamp ?? Infinity);
}

/** Works out from a report what to do, and what to look for. */
export function planOf(report: Report): ReplayPlan {
  const { events, steps: leading, failures, end } = failureContextOf(report);
  const [failure] = failures;
  if (leading.length > MAX_STEPS)
    throw new Error(`The report has ${leading.length} steps, and at most ${MAX_STEPS} can be repeated.`);

  const filled = withFieldValues(leading, events);
  const start = leading[0]!.at;
  const steps = filled.steps.map((step) => ({ ...step, at: step.at - start }));
  const isUsers = (step: Step, index: number) =>
    !index ||
    !('path' in step) ||
    (step.action !== 'follow' && step.at - steps[index - 1]!.at > DERIVED_NAVIGATION_MS);
  const scenario: Scenario = {
    start,
    moments: steps.filter(isUsers).map(({ at }) => at),
    end: Math.round(end - start),
    failure: failureOf(failure),
    standIns: filled.placeholders,
    languages: report.environment?.languages,
    isSignedIn: wasSignedIn(events, leading) || undefined,
    isOffline: report.environment?.online === false || undefined,
    storage: report.storage,
    arrivals: steps.flatMap((step) => (step.action === 'follow' ? { at: step.at, path: step.path } : [])),
    requests: requestsOf(events, failures, start),
  };
  return { scenario, steps };
}

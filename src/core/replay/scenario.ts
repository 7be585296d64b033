import type { LogEvent } from '../log/event.js';
import { WARN } from '../log/priorities.js';
import type { Report } from '../log/report.js';
import { failureContextOf, type FailureChoice } from './failure-context.js';
import { triggerOf, type FailureTrigger } from './failure-trigger.js';
import { withFieldValues } from './field-values.js';
import { pageErrorOf, type PageError } from './page-error.js';
import { partialStartOf, type PartialStart } from './partial-start.js';
import { isIncomplete, isReplayable, recordingOf, type RecordedRequest } from './recording.js';
import {
  signInOf,
  startingStorageOf,
  wasSignedIn,
  type SignIn,
  type StartingStorage,
} from './starting-state.js';
import { pathOf, topLevelNavigations, type Step } from './steps.js';
import { windowEventsOf, type WindowEvent } from './window-events.js';

export type Failure =
  /** `files` are the paths of the scripts in its stack. `isInListener` means that an element's listener threw it. */
  | ({ kind: 'error'; files?: string[]; isInListener?: boolean } & PageError)
  /** A request failed, and the page threw and logged nothing. */
  | { kind: 'request'; message: string }
  /** The page could not parse a response. Chromium does not let a recorder see whether that error was caught. */
  | { kind: 'parse'; message: string };

export interface ScenarioRequest extends RecordedRequest {
  /** `refused` marks any request that ended in an HTTP error, and `failed` one that the report is about. */
  trouble?: 'refused' | 'failed';
}

/**
 * Everything that a run needs besides the steps. Times are in milliseconds from `start`. Generated tests hold a
 * scenario, so its keys must not change, and a new key must be optional.
 */
export interface Scenario extends StartingStorage, PartialStart, FailureTrigger {
  /** Epoch milliseconds. */
  start: number;
  /** The time of each step. */
  moments: number[];
  /** When it failed, or the report was made. */
  end: number;
  failure?: Failure;
  /** Whether the developer asked for this failure, rather than for the report's last. */
  isChosen?: boolean;
  /** Whether a run of these very steps has made the failure happen, so that nothing more is needed for it. */
  isProven?: boolean;
  /** Whether a `confirm()` is cancelled where the report lacks the user's answer. */
  cancelsDialogs?: boolean;
  /** The other errors that the user's page had. */
  otherErrors?: PageError[];
  /** The placeholder values that are typed where the report lacks the user's text. */
  standIns?: string[];
  /** The typed values that may differ from the user's. */
  guesses?: string[];
  /** When the user typed outside any field. Those keys are not recorded. */
  unrecordedTyping?: number[];
  languages?: string[];
  /** Whether the page had a token before any response gave it one. */
  isSignedIn?: boolean;
  signIn?: SignIn;
  isOffline?: boolean;
  windowEvents?: WindowEvent[];
  /** The page to which each submitted form led. */
  arrivals?: { at: number; path: string }[];
  /** Each URL that the tab showed. */
  pages?: { at: number; path: string }[];
  requests: ScenarioRequest[];
}

export interface ReplayPlan {
  scenario: Scenario;
  steps: Step[];
}

/** A navigation this soon after a step was caused by that step, as by a click on a `#` link. */
const DERIVED_NAVIGATION_MS = 100;
const MAX_STEPS = 1000;
const MAX_OTHER_ERRORS = 50;

function failureOf(event: LogEvent | undefined): Failure | undefined {
  if (!event) return undefined;
  const { http, message } = event;
  const error = pageErrorOf(event);
  const files = new Set(event.error?.frames?.flatMap(({ file }) => pathOf(file)?.split('?')[0] ?? []));
  const isInListener =
    event.source === 'error' &&
    !event.extra.unhandledRejection &&
    /at HTML\w*Element\./.test(event.error?.stack ?? '');
  if (error)
    return {
      kind: 'error',
      ...error,
      files: files.size ? [...files] : undefined,
      isInListener: isInListener || undefined,
    };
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
  return recordingOf(events, (http) => isReplayable(http) || isIncomplete(http)).map((recorded) => {
    const key = keyOf(recorded.at, recorded.url);
    return {
      ...recorded,
      at: recorded.at - start,
      frames: recorded.frames?.map((frame) => ({ ...frame, at: frame.at - start })),
      trouble: failed.has(key) ? 'failed' : refused.has(key) ? 'refused' : undefined,
    };
  });
}

function otherErrorsOf(events: LogEvent[], failure: LogEvent | undefined): PageError[] {
  const errors = events.flatMap((event) =>
    event.message === failure?.message ? [] : (pageErrorOf(event) ?? []),
  );
  return [...new Map(errors.map((error) => [error.message, error])).values()].slice(-MAX_OTHER_ERRORS);
}

const guessesIn = (steps: Step[]) =>
  steps.flatMap((step) => (step.action === 'fill' && step.guess ? (step.value ?? []) : []));

/** The plan with other steps, such as fewer of them or some with other values. */
export const withSteps = ({ scenario }: ReplayPlan, steps: Step[]): ReplayPlan => ({
  scenario: { ...scenario, guesses: guessesIn(steps) },
  steps,
});

/** Works out from a report what to do, and what to look for. */
export function planOf(report: Report, choice: FailureChoice = {}): ReplayPlan {
  const context = failureContextOf(report, choice);
  const { events, steps: recorded, failures, end } = context;
  const [failure] = failures;
  if (recorded.length > MAX_STEPS)
    throw new Error(`The report has ${recorded.length} steps, and at most ${MAX_STEPS} can be repeated.`);

  const filled = withFieldValues(recorded, events);
  const start = recorded[0]!.at;
  const steps = filled.steps.map((step) => ({ ...step, at: step.at - start }));
  const isByUser = (step: Step, index: number) =>
    !index ||
    !('path' in step) ||
    (step.action !== 'follow' && step.at - steps[index - 1]!.at > DERIVED_NAVIGATION_MS);
  const untilFailure = events.filter(({ timestamp }) => timestamp >= start && timestamp <= end);
  const requests = requestsOf(events, failures, start);
  const typing = untilFailure.filter(({ source, extra }) => source === 'step' && extra.action === 'type');
  const windowEvents = windowEventsOf(events, start, end);
  const scenario: Scenario = {
    start,
    moments: steps.filter(isByUser).map(({ at }) => at),
    end: Math.round(end - start),
    failure: failureOf(failure),
    isChosen: (choice.eventId ?? choice.text) !== undefined || undefined,
    otherErrors: otherErrorsOf(events, failure),
    standIns: filled.placeholders,
    guesses: guessesIn(steps),
    unrecordedTyping: typing.length ? typing.map(({ timestamp }) => timestamp - start) : undefined,
    languages: report.environment?.languages,
    isSignedIn: wasSignedIn(events, recorded) || undefined,
    signIn: signInOf(steps, requests),
    isOffline: report.environment?.online === false || undefined,
    windowEvents: windowEvents.length ? windowEvents : undefined,
    ...startingStorageOf(report, events, start),
    ...partialStartOf(context),
    ...triggerOf(context),
    arrivals: steps.flatMap((step) => (step.action === 'follow' ? { at: step.at, path: step.path } : [])),
    pages: topLevelNavigations(events).flatMap(({ timestamp, extra }) => {
      const path = pathOf(extra.url);
      return path === undefined || timestamp < start ? [] : { at: timestamp - start, path };
    }),
    requests,
  };
  return { scenario, steps };
}

// Fingerprints are stored. A change to what goes into one starts new failures, unless a migration carries them over.
import { asObject } from '../../../core/json/untrusted-json.js';
import type { ErrorDetails, LogEvent, StackFrame } from '../../../core/log/event.js';
import { LINE_LENGTH, NO_LOCATION, offsetOf, type CodeLocation } from './code-location.js';
import { digestOf } from './digest.js';
import {
  isMinifiedName,
  keptName,
  normalizeFile,
  normalizeFunction,
  normalizeMessage,
  withoutVariables,
} from './normalize.js';
import { requestFamily, requestTitle } from './routes.js';
import type { Tags } from './tags.js';

const MAX_STACK_SAMPLE_LENGTH = 1000;

/** These come from whichever code happened to run, so where they were thrown says nothing. */
export const FAULTS_WITHOUT_LOCATION = new Set(['recursion', 'no chunk', 'no style sheet']);

export interface Fingerprint {
  /** The same for events that may be one failure. */
  family: string;
  location: CodeLocation;
}

export function titleOf({ http, error, source, message }: LogEvent): string {
  if (http) return requestTitle(http);
  // A logged message says more than the error that came with it.
  return error && source === 'error' ? `${error.name}: ${error.message}` : message;
}

/** The fingerprint that the page chose, if it did. */
export function customFingerprint(event: LogEvent): unknown {
  return [event.extra, event.error?.value, event]
    .map((holder) => asObject(holder).fingerprint)
    .find((given) =>
      typeof given === 'string' || Array.isArray(given) ? given.length : typeof given === 'number',
    );
}

/** How an error was reported, and the text that was logged with it. */
export function reportingOf(
  event: LogEvent,
  { name, message }: ErrorDetails,
): { source: string; text: string } {
  const text = titleOf(event)
    .replace(`${name}: ${message}`, '')
    .replace(message, '')
    .replace(/\s*The above error occurred in.*/s, '');
  // An error boundary logs the error alone. That is the same bug as when no boundary catches it.
  return {
    source: event.source === 'console' && !text ? 'error' : event.source,
    text: withoutVariables(text),
  };
}

/** Engines report different columns. Their wording and their stacks tell them apart where no user agent does. */
export function engineOf({ message, stack = '' }: ErrorDetails, browser: string): unknown[] {
  return [
    browser,
    /^\s+at /m.test(stack.slice(0, MAX_STACK_SAMPLE_LENGTH)),
    /^(Cannot|can't) |\((evaluating|In) /.exec(message)?.[0],
  ];
}

/** For an event that no source map explains. */
export function fingerprintOf(event: LogEvent, tags: Tags): Fingerprint {
  const { http, error, message } = event;
  const from = (key: unknown[], location = NO_LOCATION) => ({ family: digestOf([tags.site, key]), location });
  const custom = customFingerprint(event);
  if (custom !== undefined) return from(['fingerprint', [custom].flat()]);
  if (http) return { family: requestFamily(tags.site, http, requestTitle(http)), location: NO_LOCATION };
  if (!error) return from([event.source, withoutVariables(message)]);

  const { source, text } = reportingOf(event, error);
  const fault = normalizeMessage(error.message);
  if (FAULTS_WITHOUT_LOCATION.has(fault)) return from([source, fault, undefined]);
  // An error that takes its name from its class gets a new one from each run of the minifier.
  const name = isMinifiedName(error.name) ? '' : error.name;
  const top = error.frames?.[0];
  return from(
    [[source, name, text || withoutVariables(`${name}: `)], fault, top && normalizeFile(top.file ?? '')],
    top && locationOf(top, error, tags),
  );
}

function locationOf(frame: StackFrame, error: ErrorDetails, { release, browser }: Tags): CodeLocation {
  const { file = '', line = 0, column = 0 } = frame;
  const name = normalizeFunction(frame.function);
  return {
    script: digestOf([file, release]),
    build: digestOf([file, release, engineOf(error, browser)]),
    // Code that is served as written moves with each edit, under one address.
    position: name && column <= LINE_LENGTH ? name : `${line}:${column}`,
    offset: offsetOf(line, column),
    traits: { function: name },
    hint: keptName(error.message, frame.function),
  };
}

import type { LogEvent, StackFrame } from '../../../core/log/event.js';
import type { Culprit } from '../maps/mapping.js';
import { wordsOf } from '../maps/source-text.js';
import { NO_LOCATION, offsetOf } from './code-location.js';
import { digestOf } from './digest.js';
import {
  customFingerprint,
  engineOf,
  FAULTS_WITHOUT_LOCATION,
  reportingOf,
  type Fingerprint,
} from './fingerprint.js';
import { normalizeMessage, parseEngineMessage } from './normalize.js';
import type { Tags } from './tags.js';

const MAX_FRAMES = 20;
const MAX_FILE_LENGTH = 1000;
/** A long statement is known by its start. */
const MAX_STATEMENT_WORDS = 12;
const SCRIPT_URL = /\.([cm]?[jt]sx?|vue|svelte)(\?|#|$)/;

/**
 * All that grouping needs of an error once its source map is there. It is kept for maps that come late, also when the
 * report is not, so any text that could name a person is in it only as a digest.
 */
export interface ErrorSignature {
  /** Its site, how it was reported, and what was logged with it. */
  kind: string;
  message: string;
  /** The property or function that the engine's message names. */
  subject?: string;
  /** Firefox used to name the object that was missing, and not the property that was read from it. */
  namesObject?: boolean;
  isRecursion?: boolean;
  engine: string;
  frames: StackFrame[];
}

export function errorSignatureOf(event: LogEvent, { site, browser }: Tags): ErrorSignature | undefined {
  const { error, http } = event;
  if (!error?.frames?.length || http || customFingerprint(event) !== undefined) return undefined;
  const { fault = '', subject } = parseEngineMessage(error.message) ?? {};
  if (FAULTS_WITHOUT_LOCATION.has(fault) && fault !== 'recursion') return undefined;
  return {
    kind: digestOf([site, reportingOf(event, error)]),
    message: digestOf(normalizeMessage(error.message)),
    subject: subject && digestOf(subject),
    namesObject: fault === 'nothing' || undefined,
    isRecursion: fault === 'recursion' || undefined,
    engine: digestOf(engineOf(error, browser)),
    // An inline script has the address of its page, which may name a person.
    frames: error.frames
      .slice(0, MAX_FRAMES)
      .map(({ file = '', line, column }) =>
        SCRIPT_URL.test(file) ? { file: file.slice(0, MAX_FILE_LENGTH), line, column } : {},
      ),
  };
}

/** The file's folder and name: what comes before them depends on the bundler and on where it ran. */
function normalizeSource(file = ''): string {
  const parts = file.replace(/^\w+:\/\/[^/]*|\?.*/g, '').split(/[/\\]/);
  return parts
    .filter((part) => !/^\.*$/.test(part))
    .slice(-2)
    .join('/');
}

/** The member whose use failed, if the statement spells it out. The key in `table[key]` varies, and is left out. */
function failedMember({ subject, namesObject }: ErrorSignature, statement: string): string | undefined {
  const word = wordsOf(statement).find((one) => digestOf(one) === subject);
  if (!word || !namesObject) return word;
  const accesses = [...statement.matchAll(/([\w$]+)(?=\s*!?\.([\w$]+))/g)];
  return accesses.map(([, object, member]) => object === word && member).find(Boolean) || undefined;
}

export function mappedFingerprint(signature: ErrorSignature, culprit: Culprit): Fingerprint {
  const { frame, statement = '', copy, isEngineError, map } = culprit;
  const family = digestOf([signature.kind, normalizeSource(frame.file), signature.isRecursion]);
  // The stack may overflow at any call.
  if (signature.isRecursion) return { family, location: NO_LOCATION };
  const words = wordsOf(statement).slice(0, MAX_STATEMENT_WORDS);
  const traits = {
    // Words alone, so that a formatter's quotes, brackets and line breaks change nothing.
    statement: words.length ? digestOf(words) : undefined,
    function: statement ? frame.function : undefined,
    member: isEngineError ? failedMember(signature, statement) : undefined,
    message: isEngineError ? undefined : signature.message,
    // Copies of a statement are compared by their order, between builds that have equally many.
    ...(copy && { [`copy of ${copy.total}`]: String(copy.number) }),
  };
  return {
    family,
    location: {
      script: map,
      build: digestOf([map, signature.engine]),
      position: `${frame.line}:${frame.column} ${digestOf(traits)}`,
      offset: offsetOf(frame.line, frame.column),
      traits,
      hint: signature.message,
    },
  };
}

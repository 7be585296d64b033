import { createHash } from 'node:crypto';
import { withSoundDetails } from '../../../core/formats/events/checked-event.js';
import { asObject } from '../../../core/json/untrusted-json.js';
import type { ErrorDetails, HttpDetails, LogEvent, StackFrame } from '../../../core/log/event.js';
import { finalId } from '../../../core/log/order.js';
import { ERR } from '../../../core/log/priorities.js';
import { cutText } from '../../../core/log/text.js';
import type { Culprit, Mapping } from '../maps/mapping.js';
import type { Tags } from './tags.js';
import {
  isIdentifier,
  keptName,
  normalizeFile,
  normalizeFunction,
  normalizeMessage,
  withoutVariables,
} from './normalize.js';

const MAX_TITLE_LENGTH = 300;
/** Of a stack frame's file and function, and of a request's address. */
const MAX_KEY_LENGTH = 1000;
const MAX_COUNT = 1e9;
/** A column past this is in minified code. */
const MAX_WRITTEN_COLUMN = 160;

/** Where in one build an error was thrown, when no map says where that is in the source. */
export interface CodeLocation {
  /** One file of one release. */
  script: string;
  /** The script as one engine sees it. Within it, two positions are two bugs. */
  build: string;
  position: string;
  /** The function's, if no minifier chose it. */
  name: string;
  /** A name near it that minifiers keep. Each engine gives away another, or none. */
  hint: string;
  /** Roughly how far into the script. */
  offset: number;
}

export interface Occurrence {
  /** The same for failures that may have one cause. With a `place`, that tells the family's causes apart. */
  family: string;
  place?: CodeLocation;
  title: string;
  frame?: StackFrame;
  /** Whether `frame` is in the original source. */
  isMapped: boolean;
  count: number;
}

export const digestOf = (key: unknown): string =>
  createHash('sha256').update(JSON.stringify(key)).digest('hex').slice(0, 16);

/** The events of ERR or worse. A server line under a failed request is part of that failure, not another. */
export function findOccurrences(
  events: LogEvent[],
  tags: Tags,
  mappings?: Map<string, Mapping>,
): Map<LogEvent, Occurrence> {
  const severe = events.filter((event) => event.priority <= ERR);
  const ids = new Set(severe.map(finalId));
  const roots = severe.filter(({ parentId = '' }) => !ids.has(parentId));
  return new Map(
    roots.map((event) => [
      event,
      toOccurrence(withSoundDetails(event), tags, mappings?.get(event.id)?.culprit),
    ]),
  );
}

function toOccurrence(event: LogEvent, tags: Tags, culprit?: Culprit): Occurrence {
  const { http, error, source, message, count } = event;
  // A logged message says more than the error that came with it.
  const thrown = error && source === 'error' ? `${error.name}: ${error.message}` : message;
  const title = http ? requestTitle(http) : thrown;
  const frame = culprit?.frame ?? error?.frames?.[0];
  const { key, place } = identify(event, title, tags, culprit);
  return {
    family: digestOf([tags.site, key]),
    place,
    title: cutText(title, MAX_TITLE_LENGTH),
    frame: frame && {
      function: frame.function?.slice(0, MAX_KEY_LENGTH),
      file: frame.file?.slice(0, MAX_KEY_LENGTH),
      line: frame.line,
      column: frame.column,
    },
    isMapped: !!culprit,
    count: Math.min(count || 1, MAX_COUNT),
  };
}

function identify(
  event: LogEvent,
  title: string,
  tags: Tags,
  culprit?: Culprit,
): { key: unknown[]; place?: CodeLocation } {
  const { http, error, source, extra } = event;
  const fingerprint = [extra, error?.value, event]
    .map((holder) => asObject(holder).fingerprint)
    .find((given) =>
      typeof given === 'string' || Array.isArray(given) ? given.length : typeof given === 'number',
    );
  if (fingerprint !== undefined) return { key: ['fingerprint', [fingerprint].flat()] };
  if (http) return { key: ['request', /^\w+:\/\/([^/?#]*)/.exec(http.url)?.[1], title] };
  if (!error) return { key: [source, withoutVariables(title)] };

  const fault = normalizeMessage(error.message);
  // The stack may overflow at any call, and Firefox gives that error a name of its own.
  if (fault === 'recursion') return { key: [source, fault, culprit && normalizeSource(culprit)] };
  const logged = withoutVariables(title.replace(error.message, ''));
  const kind = [source, error.name, logged];
  if (culprit) {
    const { statement, frame, isEngineError } = culprit;
    return {
      key: [
        kind,
        normalizeSource(culprit),
        statement ? [frame.function, statement] : frame.line,
        isEngineError || fault,
      ],
    };
  }
  const top = error.frames?.[0];
  return {
    key: [kind, fault, top && normalizeFile(top.file ?? '')],
    place: top && placeOf(top, error, tags),
  };
}

/** The file's folder and name: what comes before them depends on the bundler and on where it ran. */
function normalizeSource({ frame: { file = '' } }: Culprit): string {
  const parts = file.replace(/^\w+:\/\/[^/]*|\?.*/g, '').split(/[/\\]/);
  return parts
    .filter((part) => !/^\.*$/.test(part))
    .slice(-2)
    .join('/');
}

function placeOf(
  frame: StackFrame,
  { message, stack = '' }: ErrorDetails,
  { release, browser }: Tags,
): CodeLocation {
  const { file = '', line = 0, column = 0 } = frame;
  const name = normalizeFunction(frame.function);
  // Engines point at different columns. Their wording and their stacks tell them apart where no user agent does.
  const engine = [
    browser,
    /^\s+at /m.test(stack.slice(0, MAX_KEY_LENGTH)),
    /^(Cannot|can't) |\((evaluating|In) /.exec(message)?.[0],
  ];
  return {
    script: digestOf([file, release]),
    build: digestOf([file, release, engine]),
    // Code that is served as written moves with each edit, under one address.
    position: name && column <= MAX_WRITTEN_COLUMN ? name : `${line}:${column}`,
    name,
    hint: keptName(message, frame.function),
    offset: Math.min(line * MAX_WRITTEN_COLUMN + column, Number.MAX_SAFE_INTEGER),
  };
}

function requestTitle({ method, url, operation, outcome, status }: HttpDetails): string {
  const path = /^(?:\w+:\/\/[^/?#]*)?([^?#]*)/.exec(url.slice(0, MAX_KEY_LENGTH))![1] || '/';
  const route = path.split('/').map((part) => (isIdentifier(part) ? ':id' : part));
  const ending = outcome === 'complete' ? status : outcome;
  return `${method} ${route.join('/')}${operation ? ` (${operation})` : ''} → ${ending}`;
}

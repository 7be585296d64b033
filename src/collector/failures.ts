import { createHash } from 'node:crypto';
import { PENDING } from '../log/order.js';
import type { HttpDetails, LogEvent, StackFrame } from '../log/event.js';
import { ERR } from '../log/priorities.js';
import { cutText } from '../log/text.js';
import { withSoundDetails } from '../formats/events/checked-event.js';

const MAX_TITLE_LENGTH = 300;
/** Of a stack frame's file and function, and of the text that decides the cause. */
const MAX_KEY_LENGTH = 1000;
const MAX_COUNT = 1e9;

/** Where an event counts. `cause` is the same for failures that differ only in ids, numbers or the build. */
export interface Failure {
  cause: string;
  title: string;
  frame?: StackFrame;
  count: number;
}

/** The events of ERR or worse. A server line under a failed request is part of that failure, not another. */
export function findFailures(events: LogEvent[]): Map<LogEvent, Failure> {
  const severe = events.filter((event) => event.priority <= ERR && !event.id.endsWith(PENDING));
  const ids = new Set(severe.map((event) => event.id));
  const roots = severe.filter(({ parentId = '' }) => !ids.has(parentId));
  return new Map(roots.map((event) => [event, toFailure(withSoundDetails(event))]));
}

function toFailure({ http, error, source, message, count }: LogEvent): Failure {
  const top = error?.frames?.[0];
  const frame = top && {
    function: top.function?.slice(0, MAX_KEY_LENGTH),
    file: top.file?.slice(0, MAX_KEY_LENGTH),
    line: top.line,
    column: top.column,
  };
  // A logged message says more than the error that came with it.
  const thrown = error && source === 'error' ? `${error.name}: ${error.message}` : message;
  const title = http ? requestTitle(http) : thrown;
  const key = http
    ? [/^\w+:\/\/([^/?#]*)/.exec(http.url)?.[1], title]
    : [source, withoutVariables(title), error?.name, frame && stablePlace(frame)];
  return {
    cause: createHash('sha256').update(JSON.stringify(key)).digest('hex').slice(0, 16),
    title: cutText(title, MAX_TITLE_LENGTH),
    frame,
    count: Math.min(count || 1, MAX_COUNT),
  };
}

function requestTitle({ method, url, operation, outcome, status }: HttpDetails): string {
  const path = /^(?:\w+:\/\/[^/?#]*)?([^?#]*)/.exec(url.slice(0, MAX_KEY_LENGTH))![1] || '/';
  const route = path.split('/').map((part) => (isIdentifier(part) ? ':id' : part));
  const ending = outcome === 'complete' ? status : outcome;
  return `${method} ${route.join('/')}${operation ? ` (${operation})` : ''} → ${ending}`;
}

/** `42`, a UUID or `ord_8f3k2j9x`, but not `v2` or `oauth2`. */
function isIdentifier(part: string): boolean {
  return /^\d+$/.test(part) || /\d{3}/.test(part) || (part.length >= 8 && /\d.*\d/.test(part));
}

function withoutVariables(message: string): string {
  return message
    .slice(0, MAX_KEY_LENGTH)
    .replace(/\?\S+=\S*/g, '')
    .replace(/[\w.+-]+/g, (word) => (/^-?\d/.test(word) || isIdentifier(word) ? '#' : word));
}

/** Leaves out what changes with each build: the position, the hash in the file's name and a minified function. */
function stablePlace({ file = '', function: name = '' }: StackFrame): string {
  const fileName = file
    .replace(/[?#].*/s, '')
    .split('/')
    .at(-1)!;
  const stem = fileName.replace(/[.-](?=[\w-]*[A-Z\d])[\w-]{6,}(?=\.)/, '');
  const method = name.split('.').at(-1)!;
  return `${stem} ${method.length > 3 ? method : ''}`;
}

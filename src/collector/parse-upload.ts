import { createHash } from 'node:crypto';
import { withoutUndefined } from '../formats/json/without-undefined.js';
import { isObject } from '../formats/json/untrusted-json.js';
import type { Json, JsonObject, LogEvent } from '../log/event.js';
import { PRIORITY_NAMES } from '../log/priorities.js';
import type { Report } from '../log/report.js';
import { cutText } from '../log/text.js';
import { Refusal } from './refusal.js';

const MAX_DEPTH = 64;
const MAX_EVENTS = 10_000;
const MAX_ID_LENGTH = 200;
/** Longer notes, releases, addresses and users are cut. */
const MAX_FIELD_LENGTH = 4000;
/** The end of the year 9999, the last that ISO 8601 writes plainly. */
const MAX_TIMESTAMP = 253_402_300_799_999;

type Rule = [expected: string, accepts: (value: Json | undefined) => boolean];

const text: Rule = ['text', (value) => typeof value === 'string'];
const id: Rule = [
  `text of 1 to ${MAX_ID_LENGTH} characters, none of them a control character`,
  (value) => typeof value === 'string' && value.length <= MAX_ID_LENGTH && /^[^\p{Cc}\p{Cs}]+$/u.test(value),
];
const time: Rule = [
  'epoch milliseconds',
  (value) => typeof value === 'number' && value >= 0 && value <= MAX_TIMESTAMP,
];
const wholeNumber: Rule = [
  'a whole number from 0',
  (value) => Number.isSafeInteger(value) && (value as number) >= 0,
];
const optional = ([expected, accepts]: Rule): Rule => [
  expected,
  (value) => value === undefined || accepts(value),
];

const EVENT_RULES = Object.entries({
  id,
  timestamp: time,
  priority: wholeNumber,
  message: text,
  priorityName: optional(text),
  source: optional(text),
  extra: optional(['an object', isObject]),
  parentId: optional(text),
  tab: optional(id),
  count: optional(wholeNumber),
});

/**
 * The report in an upload's text, or a `Refusal` that names the fault. Only `v` and `events` are required. The
 * events' details (`http`, `error` and so on) are kept as they came: `withSoundDetails` checks them.
 */
export function parseUpload(body: string): Report {
  if (nestsTooDeeply(body))
    throw new Refusal(400, `The upload is nested more than ${MAX_DEPTH} levels deep.`);
  let upload: Json;
  try {
    upload = JSON.parse(body) as Json;
  } catch {
    throw new Refusal(400, 'The upload is not valid JSON.');
  }
  if (!isObject(upload) || !Array.isArray(upload.events)) {
    throw new Refusal(400, 'The upload must be an object with "v": 1 and a list of "events".');
  }
  if (upload.v !== 1)
    throw new Refusal(400, 'The upload must have "v": 1, the only version that this collector reads.');
  if (upload.events.length > MAX_EVENTS)
    throw new Refusal(413, `The upload has more than ${MAX_EVENTS} events.`);
  if (upload.id != null && !id[1](upload.id)) throw new Refusal(400, `id must be ${id[0]}.`);
  const events = upload.events.map(toEvent);
  const user = JSON.stringify(upload.user ?? null);
  return withoutUndefined({
    v: 1,
    id: (upload.id as string | undefined) ?? idFromEvents(events),
    reason: upload.reason === 'manual' ? 'manual' : 'error',
    timestamp: time[1](upload.timestamp) ? (upload.timestamp as number) : Date.now(),
    note: toField(upload.note),
    release: toField(upload.release),
    user: user.length > MAX_FIELD_LENGTH ? toField(user) : (upload.user ?? undefined),
    url: toField(upload.url),
    userAgent: toField(upload.userAgent),
    events,
  });
}

function toEvent(given: Json, index: number): LogEvent {
  if (!isObject(given)) throw new Refusal(400, `events[${index}] must be an object.`);
  for (const [key, [expected, accepts]] of EVENT_RULES) {
    if (!accepts(given[key])) throw new Refusal(400, `events[${index}].${key} must be ${expected}.`);
  }
  const event = given as JsonObject & Partial<LogEvent>;
  event.priorityName ??= PRIORITY_NAMES[event.priority!] ?? `LEVEL${event.priority}`;
  event.extra ??= {};
  event.source ??= 'app';
  return event as LogEvent;
}

function toField(value: Json | undefined): string | undefined {
  return typeof value === 'string' || typeof value === 'number'
    ? cutText(String(value), MAX_FIELD_LENGTH)
    : undefined;
}

/** The same for a repeat of the upload, so that it does not become a second report. */
function idFromEvents(events: LogEvent[]): string {
  const digest = createHash('sha256')
    .update(events.map((event) => event.id).join('\n'))
    .digest('hex');
  return digest
    .slice(0, 16)
    .toUpperCase()
    .replace(/(.{4})(?!$)/g, '$1-');
}

/** Checked on the text, as parsing megabytes of brackets would already be the harm. */
function nestsTooDeeply(json: string): boolean {
  let depth = 0;
  for (let index = 0; index < json.length; index++) {
    const character = json[index];
    if (character === '"') index = endOfString(json, index);
    else if (character === ']' || character === '}') depth--;
    else if ((character === '[' || character === '{') && ++depth > MAX_DEPTH) return true;
  }
  return false;
}

function endOfString(json: string, start: number): number {
  for (let quote = json.indexOf('"', start + 1); quote >= 0; quote = json.indexOf('"', quote + 1)) {
    let backslashes = 0;
    while (json[quote - backslashes - 1] === '\\') backslashes++;
    if (backslashes % 2 === 0) return quote;
  }
  return json.length;
}

import { createHash } from 'node:crypto';
import { environmentAndStorageOf } from '../../../core/formats/events/checked-environment.js';
import { checkedRecording } from '../../../core/formats/screen/checked-recording.js';
import { withoutUndefined } from '../../../core/json/without-undefined.js';
import { isObject } from '../../../core/json/untrusted-json.js';
import type { Json, JsonObject, LogEvent } from '../../../core/log/event.js';
import { PRIORITY_NAMES } from '../../../core/log/priorities.js';
import type { Report } from '../../../core/log/report.js';
import { cutText, toText } from '../../../core/log/text.js';
import { HttpError } from '../http-error.js';
import { measureJson } from './json-size.js';

const MAX_DEPTH = 64;
const MAX_EVENTS = 10_000;
const MAX_EARLIER_EVENTS = 1000;
/** Three bytes of JSON can be an object, so the size of the text does not bound the memory. */
const MAX_VALUES = 500_000;
const HEAP_BYTES_PER_VALUE = 80;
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
 * The report in an upload's text, or an `HttpError` that names the fault. Only `v` and `events` are required. The
 * events' details (`http`, `error` and so on) are kept as they came: `withSoundDetails` checks them.
 * `admit` hears about how much memory the report will take, and may throw to refuse it. Without it any size is read.
 */
export function parseUpload(body: string, admit?: (heapBytes: number) => void): Report {
  const { depth, values } = measureJson(body);
  if (depth > MAX_DEPTH) throw new HttpError(400, `The upload is nested more than ${MAX_DEPTH} levels deep.`);
  if (admit && values > MAX_VALUES)
    throw new HttpError(413, `The upload has more than ${MAX_VALUES} values.`);
  admit?.(body.length * 2 + values * HEAP_BYTES_PER_VALUE);
  let upload: Json;
  try {
    upload = JSON.parse(body) as Json;
  } catch {
    throw new HttpError(400, 'The upload is not valid JSON.');
  }
  if (!isObject(upload) || !Array.isArray(upload.events)) {
    throw new HttpError(400, 'The upload must be an object with "v": 1 and a list of "events".');
  }
  if (upload.v !== 1)
    throw new HttpError(400, 'The upload must have "v": 1, the only version that this collector reads.');
  if (upload.events.length > MAX_EVENTS)
    throw new HttpError(413, `The upload has more than ${MAX_EVENTS} events.`);
  if (upload.id != null && !id[1](upload.id)) throw new HttpError(400, `id must be ${id[0]}.`);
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
    ...environmentAndStorageOf(upload),
    screen: checkedRecording(upload.screen),
    events,
    earlier: toEarlier(upload.earlier),
    earlierRefs: Array.isArray(upload.earlierRefs)
      ? upload.earlierRefs.slice(-MAX_EARLIER_EVENTS).map(toText)
      : undefined,
  });
}

function toEvent(given: Json, index: number): LogEvent {
  if (!isObject(given)) throw new HttpError(400, `events[${index}] must be an object.`);
  for (const [key, [expected, accepts]] of EVENT_RULES) {
    if (!accepts(given[key])) throw new HttpError(400, `events[${index}].${key} must be ${expected}.`);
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

/** What a report repeats so that it can be reproduced. No upload is refused for a fault in it. */
function toEarlier(given: Json | undefined): LogEvent[] | undefined {
  try {
    return Array.isArray(given) && given.length ? given.slice(-MAX_EARLIER_EVENTS).map(toEvent) : undefined;
  } catch {
    return undefined;
  }
}

// The one description of what an untrusted event must hold. A viewer repairs an event by it; a store only tests by it.
import { APIS, MISSING_REASONS, OUTCOMES } from '../../http/http-choices.js';
import {
  asAmount,
  asArray,
  asObject,
  asOneOf,
  asText,
  isObject,
  type Fields,
} from '../../json/untrusted-json.js';
import type {
  Body,
  ErrorDetails,
  FormField,
  FrameDetails,
  Header,
  HttpDetails,
  Json,
  JsonObject,
  LogEvent,
  ServerDetails,
  StackFrame,
  Timing,
} from '../../log/event.js';
import { INFO, PRIORITY_NAMES } from '../../log/priorities.js';

/** Deeper values would overflow the stack of whatever walks them. */
const MAX_DEPTH = 64;
/** The last moment that a Date can hold. */
const MAX_TIMESTAMP = 8.64e15;

const FRAME_TYPES: FrameDetails['type'][] = ['sent', 'received', 'closed', 'error', 'skipped'];
const PROTOCOLS: ServerDetails['protocol'][] = ['wildfire', 'chromelogger', 'server-timing'];
const LINE_TYPES: ServerDetails['type'][] = [
  'log',
  'info',
  'warn',
  'error',
  'dump',
  'trace',
  'exception',
  'table',
  'group',
  'groupEnd',
  'timing',
  'invalid',
];

const text = (value: unknown) => asText(value) ?? '';
const amount = (value: unknown) => asAmount(value) ?? 0;
const flag = (value: unknown) => (value === undefined ? undefined : !!value);
const optional = <T>(value: unknown, read: (fields: Fields) => T) =>
  isObject(value) ? read(value) : undefined;
const listOf = <T>(value: unknown, read: (fields: Fields) => T) =>
  Array.isArray(value) ? value.map((item) => read(asObject(item))) : undefined;

function json(value: unknown, depth = 0): Json {
  if (typeof value !== 'object' || !value) return value as Json;
  if (depth > MAX_DEPTH) return '[too deep]';
  if (Array.isArray(value)) return value.map((item) => json(item, depth + 1));
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, json(item, depth + 1)]));
}

const jsonObject = (value: unknown) => json(asObject(value)) as JsonObject;

const headers = (value: unknown): Header[] =>
  asArray(value)
    .map(asArray)
    .map(([name, content]) => [text(name).toLowerCase(), text(content)]);

function formField([name, value]: unknown[]): FormField {
  const file = optional(value, ({ fileName, type, size }) => ({
    fileName: text(fileName),
    type: text(type),
    size: amount(size),
  }));
  return [text(name), file ?? text(value)];
}

function body(fields: Fields): Body {
  const { kind } = fields;
  const extent = { size: amount(fields.size), truncated: flag(fields.truncated) };
  if (kind === 'text')
    return {
      kind,
      text: text(fields.text),
      reserialized: flag(fields.reserialized),
      omitted: asAmount(fields.omitted),
      ...extent,
    };
  if (kind === 'bytes') return { kind, base64: text(fields.base64), ...extent };
  if (kind === 'form') return { kind, fields: asArray(fields.fields).map(asArray).map(formField), ...extent };
  const reason = asOneOf(fields.reason, MISSING_REASONS) ?? 'not-exported';
  return { kind: 'missing', reason, size: asAmount(fields.size) };
}

const timing = (fields: Fields): Timing => ({
  redirect: amount(fields.redirect),
  blocked: amount(fields.blocked),
  dns: amount(fields.dns),
  connect: amount(fields.connect),
  tls: amount(fields.tls),
  wait: amount(fields.wait),
  receive: amount(fields.receive),
  protocol: asText(fields.protocol),
  transferSize: asAmount(fields.transferSize),
});

const http = (fields: Fields): HttpDetails => ({
  api: asOneOf(fields.api, APIS) ?? 'other',
  method: text(fields.method) || 'GET',
  url: text(fields.url),
  outcome: asOneOf(fields.outcome, OUTCOMES) ?? 'complete',
  status: amount(fields.status),
  statusText: asText(fields.statusText),
  requestHeaders: headers(fields.requestHeaders),
  responseHeaders: headers(fields.responseHeaders),
  requestBody: optional(fields.requestBody, body),
  responseBody: optional(fields.responseBody, body),
  duration: amount(fields.duration),
  redirectedTo: asText(fields.redirectedTo),
  failure: asText(fields.failure),
  settings: optional(fields.settings, jsonObject),
  timing: optional(fields.timing, timing),
  operation: asText(fields.operation),
  caller: optional(fields.caller, caller),
  rule: asText(fields.rule),
});

const frame = (fields: Fields): FrameDetails => ({
  type: asOneOf(fields.type, FRAME_TYPES) ?? 'received',
  body: optional(fields.body, body),
  name: asText(fields.name),
  code: asAmount(fields.code),
});

const stackFrame = (fields: Fields): StackFrame & { args?: Json[] } => ({
  function: asText(fields.function),
  file: asText(fields.file),
  line: asAmount(fields.line),
  column: asAmount(fields.column),
  args: Array.isArray(fields.args) ? (json(fields.args) as Json[]) : undefined,
});

const caller = (fields: Fields) => ({
  stack: text(fields.stack),
  frames: listOf(fields.frames, stackFrame) ?? [],
});

function error(fields: Fields, depth = 0): ErrorDetails {
  const nested = (inner: Fields) => error(depth < MAX_DEPTH ? inner : { name: '[too deep]' }, depth + 1);
  return {
    name: text(fields.name),
    message: text(fields.message),
    stack: asText(fields.stack),
    frames: listOf(fields.frames, stackFrame),
    cause: optional(fields.cause, nested),
    errors: listOf(fields.errors, nested),
    value: json(fields.value),
  };
}

const serverLine = (fields: Fields): ServerDetails => ({
  protocol: asOneOf(fields.protocol, PROTOCOLS) ?? 'wildfire',
  type: asOneOf(fields.type, LINE_TYPES) ?? 'log',
  label: asText(fields.label),
  value: json(fields.value),
  file: asText(fields.file),
  line: asAmount(fields.line),
  frames: listOf(fields.frames, stackFrame),
  collapsed: flag(fields.collapsed),
  color: asText(fields.color),
});

/** Any JSON, as an event that has every field in its declared type, so that the panels need no checks of their own. */
export function checkedEvent(value: unknown, index: number): LogEvent {
  const fields = asObject(value);
  const priority = Math.floor(asAmount(fields.priority) ?? INFO);
  return {
    id: text(fields.id) || `unnamed-${index}`,
    timestamp: Math.min(amount(fields.timestamp), MAX_TIMESTAMP),
    priority,
    priorityName: text(fields.priorityName) || (PRIORITY_NAMES[priority] ?? ''),
    message: text(fields.message),
    extra: jsonObject(fields.extra),
    source: text(fields.source) || 'app',
    parentId: asText(fields.parentId),
    tab: asText(fields.tab),
    count: asAmount(fields.count),
    http: optional(fields.http, http),
    frame: optional(fields.frame, frame),
    error: optional(fields.error, error),
    server: optional(fields.server, serverLine),
  };
}

/** Whether repair changed no type. A value may differ: a newer recorder may know more outcomes or reasons. */
function hasTypesOf(repaired: unknown, given: unknown): boolean {
  if (typeof repaired !== 'object' || !repaired) return typeof repaired === typeof given;
  if (typeof given !== 'object' || !given || Array.isArray(repaired) !== Array.isArray(given)) return false;
  return Object.entries(repaired).every(([key, member]) => {
    const original = (given as Fields)[key];
    // A body's kind says which other members it has.
    return key === 'kind' && typeof member === 'string' ? member === original : hasTypesOf(member, original);
  });
}

const DETAILS = [
  ['error', error],
  ['http', http],
  ['frame', frame],
  ['server', serverLine],
] as const;

const malformedKey = (details: string) => `malformed ${details}`;

/** Whether `withSoundDetails` has set any of its details aside. */
export const hadMalformedDetails = ({ extra }: LogEvent): boolean =>
  DETAILS.some(([key]) => malformedKey(key) in extra);

/** Moves details of the wrong shape into `extra`, where they can still be read and nothing relies on their type. */
export function withSoundDetails(event: LogEvent): LogEvent {
  for (const [key, repair] of DETAILS) {
    const details: unknown = event[key];
    if (details === undefined || hasTypesOf(repair(asObject(details)), details)) continue;
    event = { ...event, extra: { ...event.extra, [malformedKey(key)]: details as Json } };
    delete event[key];
  }
  return event;
}

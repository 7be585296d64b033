import { headerValue } from '../../http/http-message.js';
import type {
  Body,
  FormField,
  FrameDetails,
  Header,
  HttpDetails,
  JsonObject,
  LogEvent,
  Timing,
} from '../../log/event.js';
import { checkedEvent } from '../events/checked-event.js';
import { bytesBody } from '../../log/body.js';
import { INFO, PRIORITY_NAMES } from '../../log/priorities.js';
import { cutText, utf8Length } from '../../log/text.js';
import { fromBase64 } from '../../http/body-bytes.js';
import { APIS, MISSING_REASONS, OUTCOMES } from '../../http/http-choices.js';
import { requestPriority } from '../../http/request-priority.js';
import {
  asAmount,
  asArray,
  asObject,
  asOneOf,
  asText,
  isObject,
  type Fields,
} from '../../json/untrusted-json.js';

type Details = Pick<LogEvent, 'source' | 'message'> & Partial<LogEvent>;

const BINARY_OPCODE = 2;
const MAX_QUOTED_LENGTH = 40;
/** As seconds this is in the year 5138, and as milliseconds in 1973. */
const MAX_EPOCH_SECONDS = 1e11;
const ISO_DATE = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d/;

const parseDate = (text: string) => (ISO_DATE.test(text) ? Date.parse(text.replace(' ', 'T')) : NaN);

function readHeaders(message: Fields, mimeType: unknown): Header[] {
  const headers = asArray(message.headers)
    .map(asObject)
    .map(({ name, value }): Header => [asText(name)?.toLowerCase() ?? '', asText(value) ?? ''])
    .filter(([name]) => name);
  // Cached responses come without headers. Chrome's name for no type at all is `x-unknown`.
  const type = asText(mimeType);
  if (type?.includes('/') && !headerValue(headers, 'content-type')) headers.push(['content-type', type]);
  return headers;
}

function readField(param: unknown): FormField {
  const { name, value, fileName, contentType, _size } = asObject(param);
  const file = asText(fileName);
  const content =
    file === undefined
      ? (asText(value) ?? '')
      : { fileName: file, type: asText(contentType) ?? '', size: asAmount(_size) ?? 0 };
  return [asText(name) ?? '', content];
}

/** Reads `postData` or `content`. */
function readBody(content: Fields, size: number | undefined): Body | undefined {
  const reason = asOneOf(content._missing, MISSING_REASONS);
  if (reason) return { kind: 'missing', reason, size };
  const cut = content._truncated === true && { truncated: true };
  const text = asText(content.text);
  if (!text) {
    const fields = asArray(content.params).map(readField);
    if (fields.length) return { kind: 'form', fields, size: size ?? 0, ...cut };
    if (size) return { kind: 'missing', reason: 'not-exported', size };
    // Other tools write an empty text where there was no body at all.
    return content._empty === true ? { kind: 'text', text: '', size: 0 } : undefined;
  }
  if (/^base64$/i.test(asText(content.encoding ?? content._encoding)?.trim() ?? '')) {
    const bytes = fromBase64(text);
    if (!bytes) return { kind: 'missing', reason: 'unreadable', size };
    // Exporters use base64 for text too.
    return {
      ...bytesBody(bytes, asText(content.mimeType) ?? '', Infinity),
      size: size || bytes.length,
      ...cut,
    };
  }
  const omitted = asAmount(content._omitted);
  const notes = {
    ...cut,
    ...(omitted && { omitted }),
    ...(content._reserialized === true && { reserialized: true }),
  };
  return { kind: 'text', text, size: size || utf8Length(text), ...notes };
}

function readTiming(timings: Fields, response: Fields): Timing | undefined {
  const ms = (phase: string) => asAmount(timings[phase]) ?? 0;
  if (!['blocked', 'dns', 'connect', 'wait', 'receive'].some(ms)) return undefined;
  return {
    redirect: 0,
    blocked: ms('blocked'),
    dns: ms('dns'),
    connect: ms('connect'),
    tls: ms('ssl'),
    wait: ms('send') + ms('wait'),
    receive: ms('receive'),
    protocol: asText(response.httpVersion) || undefined,
    transferSize: asAmount(response._transferSize),
  };
}

function readHttp(entry: Fields, url: string): HttpDetails {
  const request = asObject(entry.request);
  const response = asObject(entry.response);
  const postData = asObject(request.postData);
  const content = asObject(response.content);
  const ours = asObject(entry._glowbug);
  const status = asAmount(response.status) ?? 0;
  const failure = asText(ours.failure ?? response._error) || undefined;
  const { caller, timing } = checkedEvent({ http: ours }, 0).http!;
  const withoutResponse = /ABORTED|cancel/i.test(failure ?? '')
    ? 'aborted'
    : /TIMED_OUT/.test(failure ?? '')
      ? 'timeout'
      : 'failed';
  return {
    api: asOneOf(ours.api ?? entry._resourceType, APIS) ?? 'other',
    method: asText(request.method)?.trim() || 'GET',
    url,
    outcome: asOneOf(ours.outcome, OUTCOMES) ?? (status ? 'complete' : withoutResponse),
    status,
    statusText: asText(response.statusText),
    requestHeaders: readHeaders(request, postData.mimeType),
    responseHeaders: readHeaders(response, status && content.mimeType),
    requestBody: readBody(postData, asAmount(request.bodySize)),
    responseBody: readBody(content, asAmount(content.size)),
    duration: asAmount(entry.time) ?? 0,
    failure,
    ...(caller && { caller }),
    timing: timing ?? readTiming(asObject(entry.timings), response),
    redirectedTo: asText(ours.redirectedTo),
    settings: isObject(ours.settings) ? (ours.settings as JsonObject) : undefined,
    operation: asText(ours.operation),
    rule: asText(ours.rule),
  };
}

function readFrame({ type, opcode, data, eventName }: Fields): FrameDetails {
  const encoding = asAmount(opcode) === BINARY_OPCODE && { encoding: 'base64' };
  const body = readBody({ text: data, ...encoding }, undefined);
  const isSent = /^\s*sen[dt]/i.test(asText(type) ?? '');
  return { type: isSent ? 'sent' : 'received', body, name: asText(eventName) };
}

/** The pages, requests and socket frames of a parsed HAR file, oldest first. Throws an error that names a fault. */
export function fromHar(har: unknown): LogEvent[] {
  const { entries, pages } = asObject(asObject(har).log);
  if (!Array.isArray(entries)) throw new Error('its "log" has no list of "entries"');
  const events: LogEvent[] = [];
  function add(timestamp: number, { priority = INFO, ...details }: Details): string {
    const id = `har-${events.length + 1}`;
    events.push({ id, timestamp, priority, priorityName: PRIORITY_NAMES[priority]!, extra: {}, ...details });
    return id;
  }

  for (const page of asArray(pages).map(asObject)) {
    const started = parseDate(asText(page.startedDateTime)?.trim() ?? '');
    const url = asText(page.title) ?? '';
    if (started) add(started, { source: 'navigation', message: url, extra: { type: 'load', url } });
  }

  let timestamp = events[0]?.timestamp ?? 0;
  entries.map(asObject).forEach((entry, index) => {
    const url = asText(asObject(entry.request).url)?.trim();
    if (!url) throw new Error(`entry ${index + 1} has no "request" with a "url"`);
    // Safari leaves some dates empty. Such an entry keeps its place after the one before.
    const date = asText(entry.startedDateTime)?.trim();
    if (date) timestamp = parseDate(date);
    if (Number.isNaN(timestamp)) {
      const quoted = cutText(date ?? '', MAX_QUOTED_LENGTH);
      throw new Error(`the "startedDateTime" of entry ${index + 1}, "${quoted}", is not an ISO 8601 date`);
    }
    const http = readHttp(entry, url);
    const message = `${http.method} ${url} ${http.status || http.outcome}`;
    const ours = asObject(entry._glowbug);
    const { priority, priorityName, extra, count } = checkedEvent(
      { priority: requestPriority(http), ...ours },
      index,
    );
    const parentId = add(timestamp, {
      source: 'http',
      priority,
      priorityName,
      message: asText(ours.message) ?? message,
      extra,
      http,
      ...(count && { count }),
    });
    for (const fields of asArray(entry._webSocketMessages ?? entry._eventSourceMessages).map(asObject)) {
      const frame = readFrame(fields);
      const given = asAmount(fields.time) ?? 0;
      const time = (given > MAX_EPOCH_SECONDS ? given : given * 1000) || timestamp;
      add(time, { source: 'frame', message: frame.type, parentId, frame });
    }
    for (const related of asArray(ours.related).filter(isObject).map(checkedEvent))
      events.push({ ...related, id: `har-${events.length + 1}`, parentId });
  });
  return events.sort((a, b) => a.timestamp - b.timestamp);
}

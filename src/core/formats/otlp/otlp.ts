import type { Json, JsonObject, LogEvent } from '../../log/event.js';
import type { Report, UploadFormat } from '../../log/report.js';
import { headerValue } from '../../http/http-message.js';
import { asObject } from '../../json/untrusted-json.js';
import { eventAttributes, merged, parseUrl, redactUrl, type Attributes } from './otlp-attributes.js';

/** OpenTelemetry's severity for EMERG to DEBUG. Anything below DEBUG is TRACE. */
const SEVERITIES = [21, 19, 18, 17, 13, 10, 9, 5];
const TRACE_SEVERITY = 1;
const RETRYABLE_STATUSES = [429, 502, 503, 504];
/** In the year 2262, where nanoseconds outgrow the signed 64 bits that receivers keep them in. */
const LAST_TIMESTAMP_MS = 9.2e12;
const TRACEPARENT = /^(?!ff)[\da-f]{2}-(?!0{32})([\da-f]{32})-(?!0{16})([\da-f]{16})-([\da-f]{2})(?:$|-)/;

/** Reports as OTLP/HTTP JSON logs, one record for each event. */
export const otlpFormat: UploadFormat = {
  contentType: 'application/json',
  encode(report) {
    const { id, note, release, user, url, userAgent, events } = report;
    const resource = {
      'service.name': parseUrl(url)?.hostname || 'unknown_service',
      'service.version': release,
      'user_agent.original': userAgent,
    };
    const userId = user && typeof user === 'object' ? (user as JsonObject).id : user;
    return encodeOtlpLogs(note ? [...events, noteEvent(report, note)] : events, resource, {
      'glowbug.report.id': id,
      'glowbug.page.url': url && redactUrl(url),
      'glowbug.user': typeof user === 'object' ? user : undefined,
      'user.id': userId == null || typeof userId === 'object' ? undefined : String(userId),
    });
  },
  isFinal: (status) => status > 0 && !RETRYABLE_STATUSES.includes(status),
};

/** The body of a POST to `/v1/logs`. `shared` goes on every record. */
export function encodeOtlpLogs(events: LogEvent[], resource: Attributes, shared: Attributes = {}): string {
  const byId = new Map(events.map((event) => [event.id, event]));
  const observedTimeUnixNano = toNanoseconds(Date.now());
  const logRecords = events.map((event) => ({
    timeUnixNano: toNanoseconds(event.timestamp),
    observedTimeUnixNano,
    severityNumber: SEVERITIES[event.priority] ?? TRACE_SEVERITY,
    severityText: wellFormed(event.priorityName),
    body: toAnyValue(event.message),
    attributes: toKeyValues(merged(eventAttributes(event), shared)),
    eventName: event.source === 'error' ? 'exception' : undefined,
    ...traceContext(byId.get(event.parentId ?? '') ?? event),
  }));
  const scopeLogs = [{ scope: { name: 'glowbug' }, logRecords }];
  return JSON.stringify({ resourceLogs: [{ resource: { attributes: toKeyValues(resource) }, scopeLogs }] });
}

function noteEvent({ id, timestamp }: Report, message: string): LogEvent {
  return { id, timestamp, priority: 5, priorityName: 'NOTICE', message, extra: {}, source: 'note' };
}

function traceContext({ http, extra }: LogEvent): object | undefined {
  // The request log has its headers in `extra`.
  const header =
    headerValue(http?.requestHeaders ?? [], 'traceparent') ??
    extra.traceparent ??
    asObject(extra.headers).traceparent;
  const match = typeof header === 'string' && TRACEPARENT.exec(header);
  if (!match) return undefined;
  const [, traceId, spanId, flags = ''] = match;
  return { traceId, spanId, flags: parseInt(flags, 16) };
}

/** As text, because epoch nanoseconds are past what a double holds exactly. 0 stands for an unknown time. */
function toNanoseconds(milliseconds: number): string {
  const fits = milliseconds > 0 && milliseconds < LAST_TIMESTAMP_MS;
  return fits ? String(BigInt(Math.round(milliseconds * 1000)) * 1000n) : '0';
}

/** Protobuf strings are UTF-8, so strict receivers refuse half a surrogate pair. */
function wellFormed(text: string): string {
  return text.replace(/\p{Surrogate}/gu, '\ufffd');
}

function toKeyValues(attributes: Attributes): object[] {
  return Object.entries(attributes).flatMap(([key, value]) =>
    value === undefined ? [] : { key: wellFormed(key), value: toAnyValue(value) },
  );
}

function toAnyValue(value: Json): object {
  if (value === null) return {};
  if (typeof value === 'string') return { stringValue: wellFormed(value) };
  if (typeof value === 'boolean') return { boolValue: value };
  if (typeof value === 'number') {
    return Number.isSafeInteger(value) ? { intValue: String(value) } : { doubleValue: value };
  }
  return Array.isArray(value)
    ? { arrayValue: { values: value.map(toAnyValue) } }
    : { kvlistValue: { values: toKeyValues(value) } };
}

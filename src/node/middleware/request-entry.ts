import { headerValue } from '../../core/http/http-message.js';
import { parseKeepingLongIntegers } from '../../core/json/exact-json.js';
import { requestPriority } from '../../core/http/request-priority.js';
import { withoutUndefined } from '../../core/json/without-undefined.js';
import type { Body, EventDraft, Header, HttpDetails, Json, JsonObject } from '../../core/log/event.js';
import type { Processor } from '../../core/log/logger.js';
import { serialize } from '../../core/log/serialize.js';

/**
 * The request log's event. All of it is in `extra`, which every formatter prints. The parsed forms are made from
 * the masked text, so that the two agree.
 */
export function toRequestEntry(timestamp: number, given: HttpDetails, mask: Processor): EventDraft | null {
  const { status, outcome } = given;
  const envelope = { timestamp, priority: requestPriority(given), source: 'request' };
  const masked = mask({ ...envelope, id: '', priorityName: '', message: '', extra: {}, http: given });
  if (!masked?.http) return masked && { ...envelope, message: masked.message };
  const { method, url, duration, requestHeaders, requestBody, responseHeaders, responseBody } = masked.http;
  const [, path, query = ''] = /^(?:\w+:\/\/[^/?]*)?([^?]*)(?:\?(.*))?/s.exec(url)!;
  const type = headerValue(requestHeaders, 'content-type') ?? '';
  const extra = {
    method,
    path,
    query: { raw: query, parsed: byName([...new URLSearchParams(query)]) },
    headers: byName(requestHeaders),
    payload: requestBody && withoutUndefined({ ...describe(requestBody), parsed: parse(requestBody, type) }),
    response: withoutUndefined({
      status,
      headers: byName(responseHeaders),
      body: responseBody && describe(responseBody),
    }),
    duration,
  };
  const message = `${method} ${path} ${outcome === 'complete' ? status : outcome}`;
  return { ...envelope, message, extra: withoutUndefined(extra) as JsonObject };
}

/** A name that repeats gets a list. */
function byName(pairs: (Header | [string, Json])[]): JsonObject {
  const lists = new Map<string, Json[]>();
  for (const [name, value] of pairs) if (!lists.get(name)?.push(value)) lists.set(name, [value]);
  return Object.fromEntries(
    Array.from(lists, ([name, values]) => [name, values.length > 1 ? values : values[0]!]),
  );
}

function describe(body: Body): Record<string, Json | undefined> {
  if (body.kind === 'missing') return withoutUndefined({ missing: body.reason, size: body.size });
  const content =
    body.kind === 'text' ? { raw: body.text } : body.kind === 'bytes' ? { base64: body.base64 } : {};
  return withoutUndefined({ ...content, size: body.size, truncated: body.truncated });
}

function parse(body: Body, type: string): Json | undefined {
  if (body.kind === 'form') return byName(body.fields);
  if (body.kind !== 'text' || body.truncated) return undefined;
  if (/urlencoded/i.test(type)) return byName([...new URLSearchParams(body.text)]);
  const json = /json/i.test(type) ? parseKeepingLongIntegers(body.text) : undefined;
  return json === undefined ? undefined : serialize(json);
}

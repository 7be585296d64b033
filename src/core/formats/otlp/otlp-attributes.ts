import { classify } from '../../http/rpc/classify.js';
import type { Body, ErrorDetails, Header, HttpDetails, Json, LogEvent } from '../../log/event.js';
import { withoutUndefined } from '../../json/without-undefined.js';

export type Attributes = Record<string, Json | undefined>;

const KNOWN_METHODS = [
  'CONNECT',
  'DELETE',
  'GET',
  'HEAD',
  'OPTIONS',
  'PATCH',
  'POST',
  'PUT',
  'QUERY',
  'TRACE',
];
const SIGNATURE_PARAMETER =
  /([?&](?:sig|Signature|AWSAccessKeyId|X-Goog-Signature|X-Amz-(?:Signature|Credential|Security-Token))=)[^&#]*/g;

/** An event's details under the names of OpenTelemetry's semantic conventions, and under `glowbug.` where it has none. */
export function eventAttributes(event: LogEvent): Attributes {
  const { extra, error, http, server, frame } = event;
  const origin = error?.frames?.[0] ?? server;
  return merged(extra, {
    'log.record.uid': event.id,
    'session.id': extra['session.id'] ?? event.tab,
    'glowbug.source': event.source,
    'glowbug.parent_id': event.parentId,
    'glowbug.count': event.count,
    'glowbug.server': server as Json | undefined,
    'glowbug.frame': frame as Json | undefined,
    'code.file.path': origin?.file,
    'code.line.number': origin?.line,
    'code.column.number': error?.frames?.[0]?.column,
    'code.function.name': error?.frames?.[0]?.function || undefined,
    ...(error && {
      'exception.type': error.name,
      'exception.message': error.message,
      'exception.stacktrace': error.stack && stackWithCauses(error),
    }),
    ...(http && httpAttributes(http)),
  });
}

/** An attribute that `over` lacks a value for keeps the one in `under`. */
export function merged(under: Attributes, over: Attributes): Attributes {
  return { ...under, ...withoutUndefined(over) };
}

export function parseUrl(text: string | undefined): URL | undefined {
  try {
    return new URL(text ?? '');
  } catch {
    return undefined;
  }
}

export function redactUrl(url: string): string {
  return url
    .replace(/^(\w+:\/\/)[^/?#]*@/, '$1REDACTED:REDACTED@')
    .replace(SIGNATURE_PARAMETER, '$1REDACTED');
}

function stackWithCauses({ name, message, stack, cause }: ErrorDetails): string {
  return (stack ?? `${name}: ${message}`) + (cause ? `\nCaused by: ${stackWithCauses(cause)}` : '');
}

/** `code` is the protocol's, for a failure inside a successful response. */
function errorType({ outcome, status, failure }: HttpDetails, code?: string): string | undefined {
  if (outcome === 'timeout' || outcome === 'failed') return outcome;
  if (status >= 400) return String(status);
  return outcome === 'complete' && failure ? (code ?? '_OTHER') : undefined;
}

/** Without its bodies a request may not show its protocol, and then its operation is taken for GraphQL's. */
function operationAttributes({ operation }: HttpDetails, protocol = 'graphql'): Attributes {
  if (!operation) return {};
  return protocol === 'graphql'
    ? { 'graphql.operation.name': operation }
    : { 'rpc.system.name': protocol, 'rpc.method': operation };
}

function httpAttributes(http: HttpDetails): Attributes {
  const url = parseUrl(http.url);
  const known = KNOWN_METHODS.includes(http.method);
  const { protocol, code } = classify(http);
  return {
    'http.request.method': known ? http.method : '_OTHER',
    'http.request.method_original': known ? undefined : http.method,
    'url.full': redactUrl(http.url),
    'server.address': url?.hostname.replace(/^\[|\]$/g, '') || undefined,
    'server.port': url?.host
      ? Number(url.port || (/^(https|wss):/.test(url.protocol) ? 443 : 80))
      : undefined,
    'http.response.status_code': http.status || undefined,
    'error.type': errorType(http, code),
    'network.protocol.version': /^h(?:ttp\/)?([\d.]+)/.exec(http.timing?.protocol ?? '')?.[1],
    ...operationAttributes(http, protocol),
    'glowbug.http.outcome': http.outcome,
    'glowbug.http.duration_ms': http.duration,
    ...messageAttributes('http.request', http.requestHeaders, http.requestBody),
    ...messageAttributes('http.response', http.responseHeaders, http.responseBody),
  };
}

function messageAttributes(prefix: string, headers: Header[], body: Body | undefined): Attributes {
  const lists: Record<string, string[]> = {};
  for (const [name, value] of headers) {
    const key = `${prefix}.header.${name}`;
    lists[key] ??= [];
    lists[key].push(value);
  }
  return {
    ...lists,
    [`${prefix}.body.size`]: body?.size,
    [`${prefix}.body.content`]:
      body?.kind === 'text' ? body.text : body?.kind === 'form' ? JSON.stringify(body.fields) : undefined,
    [`glowbug.${prefix}.body.missing`]: body?.kind === 'missing' ? body.reason : undefined,
    [`glowbug.${prefix}.body.truncated`]: body?.kind === 'missing' ? undefined : body?.truncated,
  };
}

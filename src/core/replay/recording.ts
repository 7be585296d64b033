import { headerValue } from '../http/http-message.js';
import { sendableHeaders } from '../http/repeatable-request.js';
import type { FrameDetails, Header, HttpDetails, LogEvent } from '../log/event.js';
import { finalId } from '../log/order.js';
import { FORMAT_HEADERS, PROCEDURE_HEADERS } from './parsed-request.js';

export type RecordedFrame = FrameDetails & { at: number };

/** What a replay needs of one request or connection. */
export interface RecordedRequest extends Pick<
  HttpDetails,
  'api' | 'method' | 'url' | 'outcome' | 'status' | 'duration'
> {
  /** Epoch milliseconds of its start. */
  at: number;
  statusText?: string;
  redirectedTo?: string;
  requestHeaders?: Header[];
  responseHeaders?: Header[];
  requestBody?: HttpDetails['requestBody'];
  responseBody?: HttpDetails['responseBody'];
  frames?: RecordedFrame[];
}

const NOT_MODIFIED = 304;
const MATCHED_HEADERS = [...PROCEDURE_HEADERS, ...FORMAT_HEADERS];

/** The `Response` constructor throws for any other status. */
export const isResponseStatus = (status: number): boolean =>
  Number.isInteger(status) && status >= 200 && status <= 599;

export const isSocket = ({ api }: Pick<RecordedRequest, 'api'>): boolean =>
  api === 'websocket' || api === 'eventsource';

/** When the response was complete. An aborted or pending request never completed. */
export const arrivalOf = ({ at, duration, outcome }: RecordedRequest): number =>
  outcome === 'complete' || outcome === 'failed' ? at + duration : Infinity;

/** Drops the headers that describe the transfer encoding, and those that a page cannot read. */
export const replayableHeaders = (headers: Header[]): Header[] =>
  sendableHeaders(headers).filter(
    ([name, value]) => !/^(content-encoding|set-cookie)$/i.test(name) && !/[^\t -\xff]/.test(value),
  );

/** Whether a page received this outcome from `fetch`, an XHR or a socket. */
function wasReceived(http: HttpDetails): boolean {
  const { api, outcome, status, responseBody: body, responseHeaders } = http;
  if (api === 'beacon' || !/^(http|ws)s?:\/\/[^/]/.test(http.url)) return false;
  if (body?.kind === 'missing' && body.reason === 'before-start') return false;
  if (outcome !== 'complete' || isSocket(http)) return true;
  if (status < 300 || status >= 400) return isResponseStatus(status);
  // The browser follows a redirect by itself, but passes on a 303 without a Location, as server actions send it.
  return api !== 'other' && status !== NOT_MODIFIED && !headerValue(responseHeaders, 'location');
}

/** Whether it is a success whose body is truncated or missing. Replaying it would cause a failure that the user never had. */
export function lacksBody({
  api,
  outcome,
  status,
  responseBody: body,
}: RecordedRequest | HttpDetails): boolean {
  if (outcome !== 'complete' || isSocket({ api }) || status >= 400) return false;
  if (body?.kind === 'missing') return body.reason !== 'unread';
  // A long stream is recorded as its head and its tail, which are still valid messages.
  if (body?.kind === 'text' && body.omitted) return false;
  // Of a response that was read as a form, only the fields were kept.
  return !!body?.truncated || body?.kind === 'form';
}

export const isReplayable = (http: HttpDetails): boolean => wasReceived(http) && !lacksBody(http);
export const isIncomplete = (http: HttpDetails): boolean => wasReceived(http) && lacksBody(http);

/**
 * Keeps only the request headers that matching uses. A recording is stored or printed, and other headers may hold
 * cookies.
 */
export function toRecorded(http: HttpDetails, at: number): RecordedRequest {
  const { api, method, url, outcome, status, statusText, duration, requestBody, responseBody } = http;
  const requestHeaders = http.requestHeaders.filter(([name]) => MATCHED_HEADERS.includes(name));
  return {
    api,
    method,
    url,
    at,
    duration,
    outcome,
    status,
    statusText,
    redirectedTo: http.redirectedTo,
    requestHeaders: requestHeaders.length ? requestHeaders : undefined,
    requestBody,
    responseHeaders: replayableHeaders(http.responseHeaders),
    responseBody,
  };
}

/** The requests and connections among the events that can be replayed, in the order in which they began. */
export function recordingOf(events: LogEvent[], isWanted = isReplayable): RecordedRequest[] {
  const byId = new Map<string, RecordedRequest>();
  for (const event of events) {
    const { http, timestamp } = event;
    const isStale = event.id !== finalId(event) && byId.has(finalId(event));
    if (http && isWanted(http) && !isStale) byId.set(finalId(event), toRecorded(http, timestamp));
  }
  for (const { frame, parentId = '', timestamp } of events) {
    const connection = byId.get(parentId);
    if (!frame || !connection) continue;
    connection.frames ??= [];
    connection.frames.push({ ...frame, at: timestamp });
  }
  return [...byId.values()].sort((a, b) => a.at - b.at);
}

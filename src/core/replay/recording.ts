import { sendableHeaders } from '../http/repeatable-request.js';
import type { FrameDetails, Header, HttpDetails, LogEvent } from '../log/event.js';
import { finalId } from '../log/order.js';
import { PROCEDURE_HEADERS } from './parsed-request.js';

export type RecordedFrame = FrameDetails & { at: number };

/** What a replay needs of one request or connection. */
export interface Recorded extends Pick<
  HttpDetails,
  'api' | 'method' | 'url' | 'outcome' | 'status' | 'duration'
> {
  /** Epoch milliseconds of its start. */
  at: number;
  statusText?: string;
  requestHeaders?: Header[];
  responseHeaders?: Header[];
  requestBody?: HttpDetails['requestBody'];
  responseBody?: HttpDetails['responseBody'];
  frames?: RecordedFrame[];
}

/** A `Response` can be made with no other. */
export const isAnswerStatus = (status: number): boolean =>
  Number.isInteger(status) && status >= 200 && status <= 599;

export const isSocket = ({ api }: Pick<Recorded, 'api'>): boolean =>
  api === 'websocket' || api === 'eventsource';

/** When its answer was whole. One that the page gave up on, or still waited for, never was. */
export const arrivalOf = ({ at, duration, outcome }: Recorded): number =>
  outcome === 'complete' || outcome === 'failed' ? at + duration : Infinity;

/** Without those that describe bytes on the wire, or that a page would never have seen. */
export const answerHeaders = (headers: Header[]): Header[] =>
  sendableHeaders(headers).filter(
    ([name, value]) => !/^(content-encoding|set-cookie)$/i.test(name) && !/[^\t -\xff]/.test(value),
  );

/** Whether the request's outcome can be given again. */
export function isReplayable(http: HttpDetails): boolean {
  const { api, outcome, status, responseBody: body } = http;
  if (api === 'beacon' || !/^(http|ws)s?:\/\/[^/]/.test(http.url)) return false;
  if (body?.kind === 'missing' && body.reason === 'before-start') return false;
  if (outcome !== 'complete' || isSocket(http)) return true;
  if (!isAnswerStatus(status) || (status >= 300 && status < 400)) return false;
  if (status >= 400) return true;
  // A success without its whole body would cause a failure that the user never had.
  if (body?.kind === 'missing') return body.reason === 'unread';
  // A long stream has its head and its tail, which make sense without what lay between.
  if (body?.kind === 'text' && body.omitted) return true;
  // Of a response that was read as a form, only the fields were kept.
  return !body?.truncated && body?.kind !== 'form';
}

/** A recording is stored or printed, and a file's headers may hold cookies, so it keeps only those that it uses. */
export function toRecorded(http: HttpDetails, at: number): Recorded {
  const { api, method, url, outcome, status, statusText, duration, requestBody, responseBody } = http;
  const requestHeaders = http.requestHeaders.filter(([name]) => PROCEDURE_HEADERS.includes(name));
  return {
    api,
    method,
    url,
    at,
    duration,
    outcome,
    status,
    statusText,
    requestHeaders: requestHeaders.length ? requestHeaders : undefined,
    requestBody,
    responseHeaders: answerHeaders(http.responseHeaders),
    responseBody,
  };
}

/** The requests and connections among the events that can be replayed, in the order in which they began. */
export function recordingOf(events: LogEvent[]): Recorded[] {
  const byId = new Map<string, Recorded>();
  for (const event of events) {
    const { http, timestamp } = event;
    const isStale = event.id !== finalId(event) && byId.has(finalId(event));
    if (http && isReplayable(http) && !isStale) byId.set(finalId(event), toRecorded(http, timestamp));
  }
  for (const { frame, parentId = '', timestamp } of events) {
    const connection = byId.get(parentId);
    if (!frame || !connection) continue;
    connection.frames ??= [];
    connection.frames.push({ ...frame, at: timestamp });
  }
  return [...byId.values()].sort((a, b) => a.at - b.at);
}

import { headerValue } from '../../formats/http/http-message.js';
import type { Body, EventDraft, Header, HttpDetails } from '../../log/event.js';
import { INFO } from '../../log/priorities.js';
import { cutText } from '../../log/text.js';
import { now } from '../../page/clock.js';
import { missing } from './bodies.js';
import { detailsOf, rounded, type Exchange } from './exchange.js';
import { meaningOf } from '../../formats/rpc/meaning.js';
import type { RequestPolicy } from './request-policy.js';

/** Their content becomes events of its own, masked; as headers it would be kept twice, and encoded out of the mask's sight. */
export const isServerLog = (header: Header): boolean =>
  /^(x-wf-|x-chrome(logger|php)-data|server-timing)/.test(header[0]);
/** A data: URL can be as long as any body. */
const MAX_URL_LENGTH = 16 * 1024;
const MAX_MESSAGE_URL_LENGTH = 500;

/** Whether a content type says anything but UTF-8 text. */
export const hasOwnCharset = (type: string | null): boolean => /charset=(?!"?utf-8)/i.test(type!);

/** The response body's size by its headers, or NaN if they do not say: a compressed body's length is not its size. */
export function declaredSize({ responseHeaders }: HttpDetails): number {
  return headerValue(responseHeaders, 'content-encoding')
    ? NaN
    : parseInt(headerValue(responseHeaders, 'content-length') ?? '');
}

/** The event for a request as it stands. */
export function requestEvent(exchange: Exchange, { bodies }: RequestPolicy): EventDraft {
  const { id, timestamp, started, seenLate, downloaded, ended = now() } = exchange;
  const details = detailsOf(exchange);
  const { status, outcome, method } = details;
  const { priority, operation, failure = details.failure } = meaningOf(details);
  const keep = (body?: Body) =>
    body && (bodies === 'all' || (bodies && priority < INFO) ? body : missing('disabled', body.size));
  const http = {
    ...details,
    url: cutText(details.url, MAX_URL_LENGTH),
    duration: rounded(Math.max(((seenLate && downloaded) || ended) - started, 0)),
    operation,
    failure,
    requestBody: keep(details.requestBody),
    responseBody: keep(details.responseBody),
    responseHeaders: details.responseHeaders.filter((header) => !isServerLog(header)),
  };
  const parts = [
    method,
    cutText(http.url, MAX_MESSAGE_URL_LENGTH),
    operation,
    status,
    outcome !== 'complete' && outcome,
  ];
  return { id, timestamp, source: 'http', priority, message: parts.filter(Boolean).join(' '), http };
}

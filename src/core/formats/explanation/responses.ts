import type { Json, LogEvent } from '../../log/event.js';
import { endOf, isPageLoad } from '../../log/order.js';
import { cutText } from '../../log/text.js';
import { parseJson } from '../../replay/parsed-request.js';

/** The response that most likely caused an error. It is a guess, and must be shown as one. */
export interface Suspect {
  eventId: string;
  /** The message of the request's event. */
  request: string;
  reason: string;
  /** Where the value is in the response, such as `posts[2].tags`. */
  path?: string;
  /** The part of the body that matters, and the index of the line with the value. */
  lines: string[];
  marked?: number;
}

const MAX_RESPONSES = 30;
const MAX_BODY_LENGTH = 1024 * 1024;
const MAX_SHOWN_LENGTH = 400;
/** An error this soon after a response probably comes from the code that handles it. */
export const FRESH_MS = 2000;

const bodyOf = ({ http, frame }: LogEvent) => (frame?.type === 'received' ? frame.body : http?.responseBody);

export function textOf(event: LogEvent): string | undefined {
  const body = bodyOf(event);
  return body?.kind === 'text' && !body.truncated && body.size <= MAX_BODY_LENGTH ? body.text : undefined;
}

export const jsonOf = (event: LogEvent) => parseJson(textOf(event) ?? '') as Json | undefined;

export function wholeResponse(event: LogEvent, reason: string): Suspect {
  const text = textOf(event);
  return {
    eventId: event.id,
    request: event.message,
    reason,
    lines: text ? [cutText(text, MAX_SHOWN_LENGTH)] : [],
  };
}

/** The responses and socket messages of the failure's page load, the latest first. */
export function responsesBefore(failure: LogEvent, events: LogEvent[]): LogEvent[] {
  const before = events.filter(({ timestamp }) => timestamp <= failure.timestamp);
  const pageLoad = before.filter(isPageLoad).pop();
  return before
    .filter((event) => (event.http ? event.http.outcome !== 'pending' : bodyOf(event)))
    .filter(({ timestamp, extra }) => timestamp >= (pageLoad?.timestamp ?? 0) && !extra.thirdParty)
    .filter((event) => endOf(event) <= failure.timestamp + FRESH_MS)
    .sort((a, b) => endOf(b) - endOf(a))
    .slice(0, MAX_RESPONSES);
}

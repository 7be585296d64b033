import type { Body, LogEvent } from '../../core/log/event.js';
import { finalId, PENDING } from '../../core/log/order.js';
import { cutText } from '../../core/log/text.js';

const MAX_TEXT_LENGTH = 2000;

const leftOut = (body: Body | undefined): Body | undefined =>
  body && { kind: 'missing', reason: 'too-large', size: body.size };

/** Drops what an error or a server line carries, and cuts long text. */
function shortened(key: string, value: unknown): unknown {
  if (key === 'value') return undefined;
  return typeof value === 'string' ? cutText(value, MAX_TEXT_LENGTH) : value;
}

export const isTruncated = (event: LogEvent): boolean => event.extra.leftOut === 'too-large';

/** A copy of an event that is too large to send, without its bodies and `extra`. */
export function truncatedEvent(event: LogEvent): LogEvent {
  const { http, frame } = event;
  const slim = {
    ...event,
    extra: { leftOut: 'too-large' },
    http: http && {
      ...http,
      requestBody: leftOut(http.requestBody),
      responseBody: leftOut(http.responseBody),
    },
    frame: frame && { ...frame, body: leftOut(frame.body) },
  };
  return JSON.parse(JSON.stringify(slim, shortened)) as LogEvent;
}

/** A truncated copy that the whole event replaces, if that arrives later. */
export const pendingTruncatedEvent = (event: LogEvent): LogEvent => ({
  ...truncatedEvent(event),
  id: finalId(event) + PENDING,
});

import type { Body, LogEvent } from '../log/event.js';
import { cutText } from '../log/text.js';

const MAX_TEXT_LENGTH = 2000;

const leftOut = (body: Body | undefined): Body | undefined =>
  body && { kind: 'missing', reason: 'too-large', size: body.size };

/** What can go in the place of an event that is too large to send: the same, without its bulk. */
export function standIn(event: LogEvent): LogEvent {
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
  return JSON.parse(
    JSON.stringify(slim, (key, value: unknown) =>
      typeof value === 'string' ? cutText(value, MAX_TEXT_LENGTH) : key === 'value' ? undefined : value,
    ),
  ) as LogEvent;
}

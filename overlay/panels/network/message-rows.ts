import type { Body, HttpDetails, LogEvent } from '../../../src/core/log/event.js';
import { cutText } from '../../../src/core/log/text.js';
import { bodyText } from '../../platform/body-text.js';
import { formatSize } from '../../platform/units.js';
import { streamMessages } from './stream-messages.js';

const MAX_PREVIEW_LENGTH = 300;

/** A socket's frame or a part of a streamed response, as the list shows it. */
export interface MessageRow {
  key: string;
  type: string;
  summary: string;
  body?: Body;
  /** The parts of a response have none. */
  timestamp?: number;
}

const named = (name: string | undefined, text: string) =>
  cutText(name && name !== 'message' ? `${name}: ${text}` : text, MAX_PREVIEW_LENGTH);

function summarize({ frame, count, message }: LogEvent): string {
  const { type, body, code, name } = frame!;
  if (type === 'skipped') return `${count ?? 1} over this connection’s allowance, not recorded`;
  if (type === 'closed') return `${code ?? ''} ${bodyText(body)}`.trim();
  if (type === 'error') return message;
  return named(name, body?.kind === 'text' ? body.text : body ? '(binary)' : '');
}

export const frameRows = (frames: LogEvent[]): MessageRow[] =>
  frames.map((event) => ({
    key: event.id,
    type: event.frame!.type,
    summary: summarize(event),
    body: event.frame!.body,
    timestamp: event.timestamp,
  }));

export function streamRows(http: HttpDetails): MessageRow[] {
  const encoder = new TextEncoder();
  // The tail moves on as the stream grows, so its rows are new ones each time.
  let omitted = 0;
  return streamMessages(http).map((message, index) => {
    const key = `${omitted} ${index}`;
    if (message.type === 'gap') {
      omitted = message.bytes;
      return { key, type: 'skipped', summary: `${formatSize(omitted)} left out` };
    }
    const { name, data } = message;
    const body: Body = { kind: 'text', text: data, size: encoder.encode(data).length };
    return { key, type: name === 'error' ? 'error' : 'received', summary: named(name, data), body };
  });
}

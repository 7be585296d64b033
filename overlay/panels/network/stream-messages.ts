import { headerValue } from '../../../src/core/http/http-message.js';
import type { HttpDetails } from '../../../src/core/log/event.js';
import { contentKind } from '../../platform/content-kind.js';

/** The line that the recorder puts between the head and the tail of a long stream. */
const GAP_LINE = /^\[… \d+ bytes left out …\]$/;

export type StreamMessage =
  | { type: 'message'; data: string; name?: string }
  /** The bytes that were not kept. */
  | { type: 'gap'; bytes: number };

/** How a response is divided into messages, if it is. */
export function framingOf({ responseHeaders, responseBody }: HttpDetails): 'events' | 'lines' | undefined {
  if (responseBody?.kind !== 'text') return undefined;
  const mimeType = headerValue(responseHeaders, 'content-type') ?? '';
  if (/event-stream/i.test(mimeType) || /^(data|event): /.test(responseBody.text)) return 'events';
  const isLines =
    contentKind(mimeType) === 'stream' || headerValue(responseHeaders, 'x-vercel-ai-data-stream');
  return isLines ? 'lines' : undefined;
}

/** A blank line ends an event. Comments, ids and retry times are for the connection, and make no message. */
function eventsIn(lines: string[]): StreamMessage[] {
  const messages: StreamMessage[] = [];
  let data: string[] = [];
  let name: string | undefined;
  for (const line of lines) {
    const [, field, value = ''] = /^(data|event)(?:: ?(.*))?$/s.exec(line) ?? [];
    if (field === 'data') data.push(value);
    if (field === 'event') name = value;
    if (line) continue;
    if (data.length || name) messages.push({ type: 'message', data: data.join('\n'), name });
    data = [];
    name = undefined;
  }
  return messages;
}

const linesIn = (lines: string[]): StreamMessage[] =>
  lines.filter((line) => line.trim()).map((data) => ({ type: 'message', data }));

/** The server-sent events or NDJSON lines of a response. While it is open, one that has partly arrived is held back. */
export function streamMessages(http: HttpDetails): StreamMessage[] {
  const body = http.responseBody;
  const framing = framingOf(http);
  if (!framing || body?.kind !== 'text') return [];
  const read = framing === 'events' ? eventsIn : linesIn;
  const lines = body.text.split(/\r\n|\n|\r/);
  if (http.outcome === 'pending') lines.pop();
  else lines.push('');
  const gap = body.omitted ? lines.findIndex((line) => GAP_LINE.test(line)) : -1;
  if (gap < 0) return read(lines);
  return [
    ...read(lines.slice(0, gap)),
    { type: 'gap', bytes: body.omitted ?? 0 },
    ...read(lines.slice(gap + 1)),
  ];
}

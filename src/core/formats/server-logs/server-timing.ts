import type { Header } from '../../log/event.js';
import { decodeHeaderText, invalidLine, type ServerLine } from './server-line.js';

/** What lies between commas, and between semicolons, outside quotes. An unclosed quote runs to the end. */
const METRICS = /(?:"(?:[^"\\]|\\[^]?)*"?|[^",])+/g;
const PARAMETERS = /(?:"(?:[^"\\]|\\[^]?)*"?|[^";])+/g;
const NAME = /^\s*([\w!#$%&'*+.^`|~-]+)/;
const VALUE = /^\s*=\s*(?:"((?:[^"\\]|\\[^])*)"|([\w!#$%&'*+.^`|~-]*))/;

export function* decodeServerTiming(headers: Header[]): Generator<ServerLine> {
  for (const [name, value] of headers) {
    if (name !== 'server-timing') continue;
    for (const [metric] of decodeHeaderText(value).matchAll(METRICS)) if (metric.trim()) yield toLine(metric);
  }
}

function toLine(metric: string): ServerLine {
  const label = NAME.exec(metric)?.[1];
  if (!label) return invalidLine('A Server-Timing metric has no name');
  const parameters = new Map<string, string>();
  for (const parameter of metric.match(PARAMETERS)!.slice(1)) {
    const [lead = '', name = ''] = NAME.exec(parameter) ?? [];
    const [, quoted, token = ''] = VALUE.exec(parameter.slice(lead.length)) ?? [];
    const key = name.toLowerCase();
    if (!parameters.has(key)) parameters.set(key, quoted?.replace(/\\([^])/g, '$1') ?? token);
  }
  const given = Number(parameters.get('dur'));
  const duration = Number.isFinite(given) ? given : 0;
  const description = parameters.get('desc') ?? '';
  const text = [parameters.has('dur') && `${duration} ms`, description].filter(Boolean).join(', ');
  return { type: 'timing', label, value: { duration, description }, text };
}

import type { LogEvent } from '../log/event.js';
import { decoded } from '../log/text.js';
import { fieldsOf, queryFields, textOfBody } from './parsed-request.js';

/** A value that the page sent or quoted in an error, and that the user may therefore have typed. */
export interface SentValue {
  name: string;
  value: string;
  at: number;
  /** `body` is a whole request body, and `part` is a line or a text node of a longer value. */
  place: 'field' | 'path' | 'body' | 'error' | 'part';
}

const MAX_PARTS = 200;
const ENTITIES = { '&nbsp;': ' ', '&lt;': '<', '&gt;': '>', '&quot;': '"', '&#39;': "'", '&amp;': '&' };

function valuesInUrl(url: unknown, at: number): SentValue[] {
  if (typeof url !== 'string' || !URL.canParse(url)) return [];
  const { pathname, searchParams, hash } = new URL(url);
  const [route = '', routeQuery] = hash.split('?');
  const fields = [searchParams, new URLSearchParams(routeQuery)].flatMap(queryFields);
  const segments = (pathname + route).split('/').slice(2);
  return [
    ...fields.map(([name, value]): SentValue => ({ name, value, at, place: 'field' })),
    ...segments.map((segment): SentValue => ({ name: '', value: decoded(segment), at, place: 'path' })),
  ];
}

function valuesIn({ http, frame, source, extra, error, timestamp: at }: LogEvent): SentValue[] {
  const body = http?.requestBody ?? (frame?.type === 'sent' ? frame.body : undefined);
  const quotes = [...(error?.message ?? '').matchAll(/["“](.+?)["”]|: (.+)$/g)];
  // Socket.IO puts a number before its JSON.
  const text = frame ? textOfBody(body).replace(/^\d+(?=\[)/, '') : textOfBody(body);
  const fields = fieldsOf(text).filter(([, value]) => value !== text);
  return [
    ...valuesInUrl(source === 'navigation' ? extra.url : http?.url, at),
    ...fields.map(([name, value]): SentValue => ({ name, value, at, place: 'field' })),
    ...(body?.kind === 'text' ? [{ name: '', value: text, at, place: 'body' } as const] : []),
    ...quotes.map(([, quoted, last]): SentValue => ({
      name: '',
      value: quoted ?? last!,
      at,
      place: 'error',
    })),
  ];
}

/** A date that was picked is often sent as a date and a time. */
function datesIn(sent: SentValue): SentValue[] {
  const [minute, day] = /^(\d{4}-\d\d-\d\d)T\d\d:\d\d(?=:)/.exec(sent.value) ?? [];
  return minute && day ? [day, minute].map((value) => ({ ...sent, value })) : [];
}

function unescaped(html: string): string {
  let text = html;
  for (const [entity, character] of Object.entries(ENTITIES)) text = text.split(entity).join(character);
  return text;
}

/** An editor sends its whole document, as HTML or as lines, and a form sends line breaks as CRLF. */
function partsOf(sent: SentValue): SentValue[] {
  const parts = sent.value.split(/<[^<>]*>|\r?\n/).filter(Boolean);
  if (parts[0] === sent.value) return [];
  const whole = [parts.join(''), sent.value.replace(/\r\n/g, '\n')].filter((value) => value !== sent.value);
  return [...new Set([...whole, ...parts.slice(-MAX_PARTS)])].map((value) => ({
    ...sent,
    value: unescaped(value),
    place: 'part',
  }));
}

export const sentValuesOf = (events: LogEvent[]): SentValue[] =>
  events.flatMap(valuesIn).flatMap((sent) => [sent, ...datesIn(sent), ...partsOf(sent)]);

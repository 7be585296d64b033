import { headerValue } from '../../../core/http/http-message.js';
import type { Header, HttpDetails } from '../../../core/log/event.js';
import { isObject } from '../arguments.js';

/** As the browser sends it: only the standard six are put in upper case. */
export function methodName(method: unknown): string {
  const given = String(method);
  return /^(DELETE|GET|HEAD|OPTIONS|POST|PUT)$/i.test(given) ? given.toUpperCase() : given;
}

export const header = (name: unknown, value: unknown): Header => [String(name).toLowerCase(), String(value)];

/** `headers` must be readable without running the page's code. */
export function headerList(headers: unknown): Header[] {
  if (!isObject(headers)) return [];
  const pairs: unknown[] =
    Symbol.iterator in headers ? [...(headers as Iterable<unknown>)] : Object.entries(headers);
  return pairs.filter(Array.isArray).map(([name, value]) => header(name, value));
}

export const responseType = ({ responseHeaders }: HttpDetails): string =>
  headerValue(responseHeaders, 'content-type') ?? '';

/** Whether a content type names a charset other than UTF-8. */
export const hasOwnCharset = (type: string): boolean => /charset=(?!"?utf-8)/i.test(type);

/** Whether a content type says that messages will keep coming. */
export const isMessageStream = (type: string): boolean => /event-stream|ndjson|jsonl|stream\+/.test(type);

/** The response body's size by its headers, if they say: a compressed body's length is not its size. */
export function declaredSize({ responseHeaders }: HttpDetails): number | undefined {
  const length = headerValue(responseHeaders, 'content-length');
  return length && !headerValue(responseHeaders, 'content-encoding') ? parseInt(length) : undefined;
}

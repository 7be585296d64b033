import { headerValue, withoutFragment } from './http-message.js';
import type { Body, Header, HttpDetails } from '../log/event.js';

/** A recorded request, reduced to what a client must be told in order to send it again. */
export interface RepeatableRequest {
  method: string;
  url: string;
  headers: Header[];
  /** A `form` is multipart: a URL-encoded one has become text. */
  body?: Exclude<Body, { kind: 'missing' }>;
  credentials?: 'omit' | 'same-origin' | 'include';
}

const TOKEN = /^[\w!#$%&'*+.^`|~-]+$/;
/** The client works these out from the connection and the body. */
const FRAMING_HEADER = /^(host|connection|keep-alive|content-length|transfer-encoding)$/;

/** Drops pseudo-headers and the framing ones, and keeps a value from starting a header of its own. */
export function sendableHeaders(headers: Header[]): Header[] {
  return headers
    .filter(([name]) => TOKEN.test(name) && !FRAMING_HEADER.test(name))
    .map(([name, value]) => [name, value.replace(/[\0\r\n]+/g, ' ')]);
}

/** Sockets cannot be repeated, and an imported file may name any scheme, such as `file:`. */
export const isRepeatable = ({ url, method, api }: HttpDetails): boolean =>
  /^https?:\/\//i.test(url) && TOKEN.test(method) && api !== 'websocket';

export function toRepeatable(http: HttpDetails): RepeatableRequest {
  if (!isRepeatable(http))
    throw new Error(`Only HTTP requests can be repeated, not ${http.method} ${http.url}`);
  let headers = sendableHeaders(http.requestHeaders);
  let body = http.requestBody?.kind === 'missing' ? undefined : http.requestBody;
  if (body?.kind === 'form') {
    if (/urlencoded/i.test(headerValue(headers, 'content-type') ?? '')) {
      const pairs = body.fields.map(([name, value]): [string, string] => [
        name,
        typeof value === 'string' ? value : value.fileName,
      ]);
      body = { kind: 'text', text: String(new URLSearchParams(pairs)), size: body.size };
    } else {
      // The recorded type names a boundary that the next client will not use.
      headers = headers.filter(([name]) => name !== 'content-type');
    }
  }
  const { credentials, withCredentials } = http.settings ?? {};
  return {
    method: http.method,
    url: withoutFragment(http.url),
    headers,
    body,
    credentials:
      withCredentials || credentials === 'include' ? 'include' : credentials === 'omit' ? 'omit' : undefined,
  };
}

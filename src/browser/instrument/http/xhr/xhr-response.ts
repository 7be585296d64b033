import { allowsBody, withoutFragment } from '../../../../core/http/http-message.js';
import type { Body, Header, HttpDetails } from '../../../../core/log/event.js';
import { cutShort, isKnown, missing, reserialized } from '../body-snapshot.js';
import { declaredSize, hasOwnCharset, header, responseType } from '../headers.js';
import { describeResponseBody } from '../response/answer-body.js';

export const UNSENT = 0;
export const OPENED = 1;
export const DONE = 4;

function headersIn(text: string): Header[] {
  const lines = text.split('\r\n').filter(Boolean);
  return lines.map((line) =>
    header(line.slice(0, line.indexOf(':')), line.slice(line.indexOf(':') + ': '.length)),
  );
}

/** The status line and the headers. */
export function readHead(xhr: XMLHttpRequest, prototype: XMLHttpRequest, url: string): Partial<HttpDetails> {
  // A rule answers through the instance; a subclass's own method is the page's code.
  const { getAllResponseHeaders } = Object.getOwnPropertyDescriptor(xhr, 'getAllResponseHeaders')
    ? xhr
    : prototype;
  const { status, statusText, responseURL } = xhr;
  const head = { status, statusText, responseHeaders: headersIn(getAllResponseHeaders.call(xhr)) };
  return responseURL && responseURL !== withoutFragment(url) ? { ...head, redirectedTo: responseURL } : head;
}

/** As much as has arrived. `http` has the head. */
export function readBody(
  xhr: XMLHttpRequest,
  http: HttpDetails,
  maxBytes: number,
): Body | Promise<Body> | undefined {
  if (!allowsBody(http.status, http.method)) return;
  const value: unknown = xhr.response;
  const isCut = xhr.readyState < DONE;
  const size = declaredSize(http);
  if (value === null) return missing(isCut ? 'interrupted' : 'unreadable', size);
  if (xhr.responseType === 'json') return reserialized(JSON.stringify(value), maxBytes);
  const body = describeResponseBody(value, responseType(http), maxBytes);
  if (typeof value !== 'string' || !isKnown(body)) return body;
  // Decoded text no longer shows how many bytes it was in a charset of its own.
  const sized = size && (isCut || hasOwnCharset(responseType(http))) ? { ...body, size } : body;
  return isCut && value ? cutShort(sized) : sized;
}

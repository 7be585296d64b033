import { allowsBody, withoutFragment } from '../../../../core/http/http-message.js';
import type { Header, HttpDetails } from '../../../../core/log/event.js';
import { missing, snapshotBody, textSnapshot, type BodySnapshot } from '../body-snapshot.js';
import { declaredSize, hasOwnCharset, header, responseType } from '../headers.js';
import { jsonPrefix } from './json-prefix.js';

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
  // A rule puts its own method on the instance. A subclass's method would be the page's code, so that is passed over.
  const { getAllResponseHeaders } = Object.getOwnPropertyDescriptor(xhr, 'getAllResponseHeaders')
    ? xhr
    : prototype;
  const { status, statusText, responseURL } = xhr;
  const head = { status, statusText, responseHeaders: headersIn(getAllResponseHeaders.call(xhr)) };
  return responseURL && responseURL !== withoutFragment(url) ? { ...head, redirectedTo: responseURL } : head;
}

/** Copies as much of the body as has arrived. `http` has the response's headers. */
export function readBody(
  xhr: XMLHttpRequest,
  http: HttpDetails,
  maxBytes: number,
  loadedBytes: number,
  parsed?: object,
): BodySnapshot | Promise<BodySnapshot> | undefined {
  if (!allowsBody(http.status, http.method)) return;
  // Without a `responseType`, what was parsed is `responseXML`, and the text is the truer record.
  const value: unknown = (xhr.responseType && parsed) || xhr.response;
  const isCut = xhr.readyState < DONE;
  const declared = declaredSize(http);
  const size = declared ?? loadedBytes;
  if (value === null) return missing(isCut ? 'interrupted' : 'unreadable', declared);
  if (xhr.responseType === 'json') {
    const text = jsonPrefix(value, maxBytes);
    return { ...textSnapshot(text, maxBytes, size), reserialized: true };
  }
  if (typeof value !== 'string') return snapshotBody(value, maxBytes);
  const body = textSnapshot(value, maxBytes, hasOwnCharset(responseType(http)) ? 0 : size);
  // Decoded text no longer shows how many bytes it was in a charset of its own.
  if (declared && (isCut || hasOwnCharset(responseType(http)))) body.size = declared;
  body.truncated = isCut && !!value;
  return body;
}

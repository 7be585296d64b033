import { allowsBody, headerValue, withoutFragment } from '../../formats/http/http-message.js';
import { describeBody, missing, reserialized } from './bodies.js';
import { setBody, type Exchange } from './exchange.js';
import { declaredSize, hasOwnCharset } from './request-event.js';

export const DONE = 4;

export function readResponse(xhr: XMLHttpRequest, exchange: Exchange): void {
  const { http, maxBodyBytes } = exchange;
  const { responseURL } = xhr;
  // A rule answers through the instance; a subclass's own method is the page's code.
  const { getAllResponseHeaders } = Object.hasOwn(xhr, 'getAllResponseHeaders')
    ? xhr
    : XMLHttpRequest.prototype;
  for (const line of getAllResponseHeaders.call(xhr).split('\r\n')) {
    const colon = line.indexOf(':');
    if (line) http.responseHeaders.push([line.slice(0, colon).toLowerCase(), line.slice(colon + 2)]);
  }
  http.status = xhr.status;
  http.statusText = xhr.statusText;
  if (responseURL && responseURL !== withoutFragment(http.url)) http.redirectedTo = responseURL;
  if (!allowsBody(http.status, http.method)) return;

  const value = xhr.response as unknown;
  const isCut = xhr.readyState < DONE;
  const size = declaredSize(http);
  const type = headerValue(http.responseHeaders, 'content-type') ?? '';
  const body =
    value === null
      ? missing(isCut ? 'interrupted' : 'unreadable', size)
      : xhr.responseType === 'json'
        ? reserialized(JSON.stringify(value), maxBodyBytes)
        : describeBody(value, type, maxBodyBytes);
  // Decoded text no longer shows how many bytes it was in a charset of its own.
  if (typeof value === 'string' && size && (isCut || hasOwnCharset(type))) Object.assign(body, { size });
  if (value && isCut) Object.assign(body, { truncated: true });
  setBody(exchange, 'responseBody', body);
}

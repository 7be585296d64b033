import { missing, reserialized } from './bodies.js';
import { keepAnswer, type Exchange } from './exchange.js';
import { declaredSize, hasBody, hasOwnCharset, headerValue } from './request-event.js';

export const DONE = 4;

/** Takes the answer from an XHR now, before the page can reuse it. */
export function readResponse(xhr: XMLHttpRequest, exchange: Exchange): void {
  const { http, deferred } = exchange;
  const { responseType, responseURL, readyState } = xhr;
  const value = xhr.response as unknown;
  // A rule answers through the instance; a subclass's own method is the page's code.
  const { getAllResponseHeaders } = Object.hasOwn(xhr, 'getAllResponseHeaders')
    ? xhr
    : XMLHttpRequest.prototype;
  const headers = getAllResponseHeaders.call(xhr);
  http.status = xhr.status;
  http.statusText = xhr.statusText;
  deferred.push(() => {
    http.responseHeaders = Array.from(headers.matchAll(/(.+?): ?(.*)/g), ([, name, text]) => [
      name!.toLowerCase(),
      text!,
    ]);
    if (responseURL && responseURL !== http.url.split('#')[0]) http.redirectedTo = responseURL;
  });
  if (!hasBody(http)) return;

  if (value !== null && responseType === 'json')
    http.responseBody = reserialized(JSON.stringify(value), exchange.maxBodyBytes);
  else if (value !== null) keepAnswer(exchange, value);
  const isText = typeof value === 'string';
  deferred.push(() => {
    const size = declaredSize(http);
    const body = (http.responseBody ??= missing(readyState < DONE ? 'interrupted' : 'unreadable', size));
    if (body.kind !== 'text' || !isText) return;
    // Decoded text no longer shows how many bytes it was in a charset of its own.
    if (size && (readyState < DONE || hasOwnCharset(headerValue(http.responseHeaders, 'content-type'))))
      body.size = size;
    if (readyState < DONE) body.truncated = true;
  });
}

import type { OutgoingHttpHeader, OutgoingHttpHeaders, ServerResponse } from 'node:http';
import type { ServerHttp2Stream } from 'node:http2';
import type { Header } from '../../core/log/event.js';

export function listHeaders(headers: OutgoingHttpHeaders): Header[] {
  return Object.entries(headers).flatMap(([name, values = []]) =>
    [values].flat().map((value): Header => [name, String(value)]),
  );
}

/** Calls `listener` just before the headers are sent, when all of them can be read and changed on the response. */
export function beforeHeaders(response: ServerResponse, listener?: () => void): void {
  const writeHead = response.writeHead as (status: number, ...rest: unknown[]) => ServerResponse;
  response.writeHead = function (this: ServerResponse, status: number, ...rest: unknown[]) {
    if (this.headersSent) return writeHead.call(this, status, ...rest);
    const hasReason = typeof rest[0] === 'string';
    setHeaders(this, hasReason ? rest[1] : (rest[1] ?? rest[0]));
    listener?.();
    return writeHead.call(this, status, ...rest.slice(0, hasReason ? 1 : 0));
  };
}

type RealResponse = ServerResponse & {
  /** On HTTP/2. */
  stream?: ServerHttp2Stream;
  /** On HTTP/1, where Node's own `writeHead` turns the headers into text. */
  _storeHeader?: (statusLine: string, headers: unknown) => void;
};

/**
 * Sets the headers that `last` gives for those that are really sent. Middleware that was mounted earlier, such as
 * cookie-session, adds its own inside `writeHead`, and so after any wrapper of ours: this goes below them all.
 */
export function setLastHeaders(response: RealResponse, last: (existing: Header[]) => Header[]): void {
  const { stream, _storeHeader: storeHeader } = response;
  const setOnResponse = () => {
    for (const [name, value] of last(listHeaders(response.getHeaders()))) response.setHeader(name, value);
  };
  if (stream?.respond) {
    const respond = stream.respond.bind(stream);
    stream.respond = (headers: OutgoingHttpHeaders = {}, options) =>
      respond({ ...headers, ...Object.fromEntries(last(listHeaders(headers))) }, options);
  } else if (storeHeader) {
    // Node passes on the response's own list, which can still be changed, only if a header has been set.
    beforeHeaders(
      response,
      () => response.hasHeader('cache-control') || response.setHeader('cache-control', 'private'),
    );
    response._storeHeader = (statusLine, headers) => {
      setOnResponse();
      storeHeader.call(response, statusLine, headers);
    };
  } else beforeHeaders(response, setOnResponse);
}

type Pair = [string, OutgoingHttpHeader];

/** `writeHead` takes an object, a list of pairs, or one flat list of names and values. */
function toPairs(given: unknown): Pair[] {
  if (!Array.isArray(given)) return Object.entries((given ?? {}) as Record<string, OutgoingHttpHeader>);
  if (Array.isArray(given[0])) return given as Pair[];
  const flat = given as string[];
  return flat.flatMap((name, index): Pair[] => (index % 2 ? [] : [[name, flat[index + 1]!]]));
}

/** A list may repeat a name. */
function setHeaders(response: ServerResponse, given: unknown): void {
  const seen = new Set<string>();
  for (const [name, value] of toPairs(given)) {
    if (seen.has(name.toLowerCase())) response.appendHeader(name, value as string);
    else response.setHeader(name, value);
    seen.add(name.toLowerCase());
  }
}

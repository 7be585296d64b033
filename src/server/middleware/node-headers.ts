import type { OutgoingHttpHeader, OutgoingHttpHeaders, ServerResponse } from 'node:http';
import type { Header } from '../../log/event.js';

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

/** `writeHead` takes an object, a list of pairs, or one flat list of names and values. Lists may repeat a name. */
function setHeaders(response: ServerResponse, given: unknown): void {
  const pairs: [string, OutgoingHttpHeader][] = !Array.isArray(given)
    ? Object.entries(given ?? {})
    : Array.isArray(given[0])
      ? given
      : given.flatMap((name, index) => (index % 2 ? [] : [[name, given[index + 1]]]));
  const seen = new Set<string>();
  for (const [name, value] of pairs) {
    if (seen.has(name.toLowerCase())) response.appendHeader(name, value as string);
    else response.setHeader(name, value);
    seen.add(name.toLowerCase());
  }
}

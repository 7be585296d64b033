import type { ServerResponse } from 'node:http';

const MAX_DRAIN_MS = 10_000;

/**
 * Sends a whole response at once, but ends it only when the request's body is over. Ending it sooner may reset the
 * connection, and a proxy that is still sending then gives its client a 502 instead.
 */
export function sendResponse(response: ServerResponse, status: number, headers: object, body: string): void {
  const { req: request } = response;
  response.writeHead(status, { ...headers, 'content-length': Buffer.byteLength(body) });
  if (request.complete || request.destroyed) return void response.end(body);
  response.write(body);
  const deadline = setTimeout(() => request.destroy(), MAX_DRAIN_MS).unref();
  response.once('close', () => clearTimeout(deadline));
  request.once('end', () => response.end()).resume();
}

import type { IncomingMessage, ServerResponse } from 'node:http';
import { sendResponse } from '../send-response.js';
import { checkOwnPage, checkReadAccess } from './read-access.js';
import { isRead, type Content } from './read-routes.js';
import { HttpError } from '../http-error.js';

const POLICY =
  "default-src 'self'; img-src 'self' data: blob:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'";

const READ_HEADERS = {
  'cross-origin-resource-policy': 'same-origin',
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'no-referrer',
  'cache-control': 'no-store',
};

/** Responds from `route` if the request may read reports. `target` is its path and query, below the collector's root. */
export function readHandler(
  route: (request: IncomingMessage, url: URL) => Promise<Content>,
  token: string | undefined,
): (request: IncomingMessage, response: ServerResponse, target: string) => Promise<void> {
  return async (request, response, target) => {
    await checkReadAccess(request, token);
    if (!isRead(request)) checkOwnPage(request);
    send(response, 200, await route(request, new URL(`http://collector${target}`)));
  };
}

/** Responds with an HTTP error's message. Any other error is the collector's own, and goes to `onError`. */
export function sendError(response: ServerResponse, error: unknown, onError: (error: unknown) => void): void {
  const httpError =
    error instanceof HttpError ? error : new HttpError(500, 'The collector failed; its output says why.');
  if (!response.headersSent)
    send(
      response,
      httpError.status,
      { type: 'text/plain; charset=utf-8', body: httpError.message },
      httpError.headers,
    );
  if (httpError !== error) onError(error);
}

export function send(
  response: ServerResponse,
  status: number,
  { type, body, fileName, styleNonce, policy: ownPolicy }: Content,
  headers = {},
): void {
  const download = fileName && { 'content-disposition': `attachment; filename="${fileName}"` };
  const policy = ownPolicy ?? (styleNonce ? `${POLICY}; style-src 'nonce-${styleNonce}'` : POLICY);
  sendResponse(
    response,
    status,
    { ...READ_HEADERS, ...headers, ...download, 'content-security-policy': policy, 'content-type': type },
    body,
  );
}

import type { IncomingMessage, ServerResponse } from 'node:http';
import { aBoolean, aCount, aFunction, check, listOf, shape, verify } from '../../../core/log/checks.js';
import type { Report } from '../../../core/log/report.js';
import { sendResponse } from '../send-response.js';
import { parseUpload } from './parse-upload.js';
import { createRateLimit } from './rate-limit.js';
import { HttpError } from '../http-error.js';
import { senderOf } from './sender.js';
import { decodeUpload, readUploadBody } from './upload-body.js';

export interface UploadLimits {
  /** The origins whose pages may upload, such as `https://shop.example`. Default: any. */
  origins?: string[];
  /** Uploads a second from one address, of which twenty seconds' worth may come at once. Default: 50. */
  rate?: number;
  /** As sent, and again once unzipped. Default: 8 MiB. */
  maxUploadBytes?: number;
  /** Takes the sender's address from the last entry of `X-Forwarded-For`. Default: false. */
  trustProxy?: boolean;
}

export interface UploadHandlerOptions extends UploadLimits {
  /** The sender gets its 2xx once this resolves, and a 503, on which it tries again, if it throws. */
  onReport: (report: Report, request: IncomingMessage) => unknown;
  /** Hears what `onReport` threw. Default: `console.error`. */
  onError?: (error: unknown) => void;
}

const DEFAULT_RATE = 50;
const DEFAULT_MAX_UPLOAD_BYTES = 8 * 1024 * 1024;
/** All uploads under way together may hold this many times the size of the largest. */
const MAX_LARGEST_UPLOADS_HELD = 8;
/** Of the heap, for the reports that wait for `onReport`. One report is always let in. */
const MAX_PARSED_BYTES = 40 * 1024 * 1024;
const RETRY_SOON = { 'retry-after': '5' };

const EXPOSED_HEADERS = 'Retry-After, Accept-Encoding';
const TAKES_SUMMARIES = {
  'glowbug-summaries': '1',
  'glowbug-refs': '1',
  'access-control-expose-headers': `${EXPOSED_HEADERS}, Glowbug-Summaries, Glowbug-Refs`,
};

const anOrigin = check(
  'an origin with no path, such as "https://shop.example"',
  (value) => typeof value === 'string' && /^[a-z][\w+.-]*:\/\/[^/?#A-Z]+$/.test(value),
);

export const UPLOAD_LIMIT_KEYS = {
  origins: listOf(anOrigin),
  rate: aCount,
  maxUploadBytes: aCount,
  trustProxy: aBoolean,
};

/** A handler for node:http or Express that handles the recorder's uploads and their preflights. It never rejects. */
export function uploadHandler(
  options: UploadHandlerOptions,
): (request: IncomingMessage, response: ServerResponse) => Promise<void> {
  verify(
    shape({ ...UPLOAD_LIMIT_KEYS, onReport: aFunction, onError: aFunction }, 'onReport'),
    options,
    'options',
  );
  const onReport: Receiver = async (report, request) =>
    isSummary(request) ? { wanted: true } : void (await options.onReport(report, request));
  return createUploadRoute({ ...options, onReport, takesSummaries: false });
}

/** A summary has only a report's failures, and asks whether the whole is wanted. */
export const isSummary = ({ url = '' }: IncomingMessage): boolean => /[?&]summary(=|&|$)/.test(url);

/** May resolve to more members for the JSON of the response. */
type Receiver = (report: Report, request: IncomingMessage) => Promise<object | undefined>;

export function createUploadRoute(
  options: UploadHandlerOptions & { onReport: Receiver; takesSummaries?: boolean },
): (request: IncomingMessage, response: ServerResponse) => Promise<void> {
  const { origins, onError = console.error, maxUploadBytes = DEFAULT_MAX_UPLOAD_BYTES } = options;
  const onReport: Receiver = options.onReport;
  const secondsToWait = createRateLimit(options.rate ?? DEFAULT_RATE);
  let heldBytes = 0;
  let parsedBytes = 0;
  const busy = () => new HttpError(429, 'Too many uploads are under way.', RETRY_SOON);

  async function receive(request: IncomingMessage): Promise<object> {
    if (request.method !== 'POST')
      throw new HttpError(405, 'Reports are uploaded by POST.', { allow: 'POST, OPTIONS' });
    const wait = secondsToWait(senderOf(request, options.trustProxy));
    if (wait)
      throw new HttpError(429, 'Too many uploads from this address.', { 'retry-after': String(wait) });
    const own = { held: 0, parsed: 0 };
    try {
      const bytes = await readUploadBody(request, maxUploadBytes, (count) => {
        own.held += count;
        heldBytes += count;
        if (heldBytes > maxUploadBytes * MAX_LARGEST_UPLOADS_HELD) throw busy();
      });
      const report = parseUpload(decodeUpload(bytes, maxUploadBytes), (heapBytes) => {
        if (parsedBytes && parsedBytes + heapBytes > MAX_PARSED_BYTES) throw busy();
        own.parsed = heapBytes;
        parsedBytes += heapBytes;
      });
      return { id: report.id, ...(await onReport(report, request)) };
    } finally {
      heldBytes -= own.held;
      parsedBytes -= own.parsed;
    }
  }

  return async (request, response) => {
    const { origin } = request.headers;
    const allowed = !origins || !origin || origins.includes(origin);
    const headers = {
      'content-type': 'application/json',
      'x-content-type-options': 'nosniff',
      vary: 'Origin',
      ...(allowed && { 'access-control-allow-origin': (origins && origin) ?? '*' }),
      'accept-encoding': 'gzip',
      'access-control-expose-headers': EXPOSED_HEADERS,
    };
    const respond = (status: number, body: object, more?: object) =>
      sendResponse(response, status, { ...headers, ...more }, JSON.stringify(body));
    try {
      if (!allowed) throw new HttpError(403, 'This origin is not among those that may upload.');
      if (request.method === 'OPTIONS')
        response.writeHead(204, { ...headers, ...preflightHeaders(request) }).end();
      else respond(200, await receive(request), options.takesSummaries ? TAKES_SUMMARIES : {});
    } catch (error) {
      const httpError =
        error instanceof HttpError ? error : new HttpError(503, 'The report was not stored.', RETRY_SOON);
      if (!response.headersSent) respond(httpError.status, { error: httpError.message }, httpError.headers);
      if (httpError !== error) onError(error);
    }
  };
}

function preflightHeaders(request: IncomingMessage): Record<string, string> {
  return {
    'access-control-allow-methods': 'POST',
    'access-control-allow-headers': request.headers['access-control-request-headers'] ?? 'content-type',
    'access-control-max-age': '7200',
  };
}

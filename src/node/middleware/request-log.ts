import type { IncomingMessage } from 'node:http';
import { withoutUndefined } from '../../core/json/without-undefined.js';
import { aCount, aRegExp, aString, either, listOf, shape, verify } from '../../core/log/checks.js';
import type { Header, Outcome } from '../../core/log/event.js';
import type { Logger } from '../../core/log/logger.js';
import { aLogger } from '../platform/checks.js';
import { printError } from '../platform/print-error.js';
import {
  ACCESS_KEYS,
  createMask,
  isAuthorized,
  type AccessOptions,
  type FetchHandler,
  type Middleware,
} from './access.js';
import { BodySample } from './body-sample.js';
import { tapIncoming, tapOutgoing, tapRequest, tapStream } from './body-taps.js';
import { beforeHeaders, listHeaders } from './node-headers.js';
import { toRequestEntry } from './request-entry.js';
import { onOutcome } from './response-outcome.js';

/** With neither `paths` nor `authorize`, every request is logged. */
export interface RequestLogOptions<Incoming> extends AccessOptions<Incoming> {
  /** Gets one event for each request, when its response ends. */
  logger: Pick<Logger, 'record'>;
  /** Paths that are always logged: a text is that path and those below it. Default: none. */
  paths?: (string | RegExp)[];
  /** Kept of each body. Default: 64 KiB. */
  maxBodyBytes?: number;
}

const DEFAULT_MAX_BODY_BYTES = 64 * 1024;
/** With this header, a request that `authorize` accepts is logged. */
const OPT_IN_HEADER = 'x-glowbug-log';
/** They repeat the server's log lines, in a form that masking cannot read. */
const SERVER_LOG_HEADER = /^x-(wf-|chromelogger-data$|chromephp-data$)/;

const OPTIONS = shape(
  { ...ACCESS_KEYS, logger: aLogger, paths: listOf(either(aString, aRegExp)), maxBodyBytes: aCount },
  'logger',
);

/** Middleware for node:http and Express that logs what came in and what went back. Put it before body parsers. */
export function requestLog<Incoming extends IncomingMessage = IncomingMessage>(
  options: RequestLogOptions<Incoming>,
): Middleware<Incoming> {
  const begin = prepare(options);
  return (request, response, next) => {
    const { method = '', url = '', originalUrl = url } = request as Incoming & { originalUrl?: string };
    const entry = begin(request, method, originalUrl, listHeaders(request.headers));
    if (entry) {
      tapIncoming(request, entry.received);
      if (method !== 'HEAD') tapOutgoing(response, entry.sent);
      // Without this, headers that are given only to `writeHead` cannot be read back.
      beforeHeaders(response);
      onOutcome(request, response, (outcome) => {
        entry.end(
          outcome,
          response.headersSent ? response.statusCode : 0,
          listHeaders(response.getHeaders()),
        );
      });
    }
    next();
  };
}

/** The same for a handler that takes a `Request` and returns a `Response`. */
export function withRequestLog<Incoming extends Request, Rest extends unknown[]>(
  handler: FetchHandler<Incoming, Rest>,
  options: RequestLogOptions<Incoming>,
): (request: Incoming, ...rest: Rest) => Promise<Response> {
  const begin = prepare(options);
  return async (request, ...rest) => {
    const entry = begin(request, request.method, request.url, [...request.headers]);
    if (!entry) return handler(request, ...rest);
    const stopReading = tapRequest(request, entry.received);
    let response: Response | undefined;
    let hasEnded = false;
    const onAbort = () => end('aborted');
    const end = (outcome: Outcome) => {
      if (hasEnded) return;
      hasEnded = true;
      request.signal.removeEventListener('abort', onAbort);
      const { status = 0, headers = [] } = response ?? {};
      const listed = [...headers];
      // Wait one turn of the event loop, so that a body which has already arrived is read first.
      setImmediate(() => {
        stopReading();
        entry.end(outcome, status, listed);
      });
    };
    if (request.signal.aborted) onAbort();
    else request.signal.addEventListener('abort', onAbort);
    try {
      response = await handler(request, ...rest);
    } catch (error) {
      end('failed');
      throw error;
    }
    // Nobody reads the body of a response to HEAD.
    if (response?.body && !response.body.locked && request.method !== 'HEAD')
      return new Response(tapStream(response.body, entry.sent, end), response);
    end('complete');
    return response;
  };
}

/** Returns the function that starts a request's entry, or gives undefined if the request is not to be logged. */
function prepare<Incoming>(options: RequestLogOptions<Incoming>) {
  verify(OPTIONS, options, 'options');
  const { logger, paths, authorize, maxBodyBytes = DEFAULT_MAX_BODY_BYTES, onError = printError } = options;
  const mask = createMask(options);

  return (request: Incoming, method: string, url: string, requestHeaders: Header[]) => {
    const asks = requestHeaders.some(([name]) => name === OPT_IN_HEADER);
    const wanted =
      (!paths && !authorize) ||
      paths?.some((path) => matches(url, path)) ||
      (asks && isAuthorized(options, request));
    if (!wanted) return undefined;
    const timestamp = Date.now();
    const received = new BodySample(maxBodyBytes);
    const sent = new BodySample(maxBodyBytes);

    async function write(outcome: Outcome, status: number, headers: Header[]): Promise<void> {
      const duration = Date.now() - timestamp;
      if (!(await wanted)) return;
      sent.ended = outcome === 'complete';
      sent.ownSize = true;
      const responseHeaders = headers.filter(([name]) => !SERVER_LOG_HEADER.test(name));
      const bodies = {
        requestBody: await received.toBody(requestHeaders),
        responseBody: await sent.toBody(responseHeaders),
      };
      const http = {
        method,
        url,
        outcome,
        status,
        duration,
        requestHeaders,
        responseHeaders,
        ...withoutUndefined(bodies),
      };
      const entry = toRequestEntry(timestamp, { api: 'other', ...http }, mask);
      if (entry) logger.record(entry);
    }

    return {
      received,
      sent,
      end: (...ending: Parameters<typeof write>) => void write(...ending).catch(onError),
    };
  };
}

function matches(url: string, wanted: string | RegExp): boolean {
  const path = url.replace(/^\w+:\/\/[^/?]*|\?.*/gs, '');
  if (typeof wanted !== 'string') return path.search(wanted) >= 0;
  return path === wanted || path.startsWith(wanted.endsWith('/') ? wanted : `${wanted}/`);
}

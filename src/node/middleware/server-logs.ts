import { AsyncLocalStorage } from 'node:async_hooks';
import type { IncomingMessage } from 'node:http';
import { DEBUG_COOKIE } from '../../core/formats/server-logs/debug-options.js';
import type { ServerLine } from '../../core/formats/server-logs/server-line.js';
import { aCount, anObject, aString, check, oneOf, recordOf, shape, verify } from '../../core/log/checks.js';
import type { Header, LogEvent } from '../../core/log/event.js';
import type { Logger } from '../../core/log/logger.js';
import { backtraceProcessor } from '../../core/log/processors/backtrace.js';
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
import { toServerLines } from './event-lines.js';
import { ENCODERS, logHeaders, type LogHeaderOptions } from './log-headers.js';
import { setLastHeaders } from './node-headers.js';
import { RequestLogger } from './request-logger.js';

export interface ServerLogsOptions<Incoming> extends AccessOptions<Incoming>, LogHeaderOptions {
  /** Also gets every request's events, authorised or not. Default: none. */
  logger?: Pick<Logger, 'record'>;
}

/** Limits on the lines buffered for one response. Above them only errors are buffered, up to twice the limit, and the rest are counted. */
const MAX_HELD_LINES = 500;
const DEBUG_COOKIE_VALUE = new RegExp(`(?:^|;) *${DEBUG_COOKIE}=([^;]*)`);

const OPTIONS = shape({
  ...ACCESS_KEYS,
  protocol: oneOf(...Object.keys(ENCODERS)),
  maxHeaderBytes: aCount,
  logger: aLogger,
  debugOptions: check(
    'an object of descriptions, under names made of letters, digits, "_", "." and "-"',
    (value, key) =>
      anObject.accepts(value, key) &&
      Object.keys(value as object).every((name) => /^[\w.-]+$/.test(name)) &&
      recordOf(aString).accepts(value, key),
  ),
});

const loggers = new WeakMap<object, RequestLogger>();
/** The request that a fetch-style handler is running for. */
const handled = new AsyncLocalStorage<Request>();
const findCaller = backtraceProcessor();

/** The logger of a request. Without the middleware it logs nowhere, so that the calls can stay in the code. */
export function loggerFor(request: IncomingMessage | Request): RequestLogger {
  return loggers.get(request) ?? loggers.get(originalOf(request)) ?? new RequestLogger();
}

/**
 * Middleware such as Hono's `bodyLimit` replaces the Request. A shared queue can run one visitor's code in another's
 * context, so the credentials must be the same.
 */
function originalOf(request: IncomingMessage | Request): object {
  const original = handled.getStore();
  const headers = request.headers as Partial<Headers> | undefined;
  const isSame = (name: string) => headers?.get?.(name) === original?.headers.get(name);
  return original && isSame('cookie') && isSame('authorization') ? original : request;
}

/** Middleware for node:http and Express that sends each authorised request's log lines in its response headers. */
export function serverLogs<Incoming extends IncomingMessage = IncomingMessage>(
  options: ServerLogsOptions<Incoming> = {},
): Middleware<Incoming> {
  const begin = prepare(options);
  return (request, response, next) => {
    const proceed = (authorized: boolean) => {
      const finish = begin(request, authorized, request.headers.cookie);
      if (authorized) setLastHeaders(response, finish);
      next();
    };
    const result = isAuthorized(options, request);
    if (typeof result === 'boolean') proceed(result);
    else void result.then(proceed);
  };
}

/** The same for a handler that takes a `Request` and returns a `Response`. */
export function withServerLogs<Incoming extends Request, Rest extends unknown[]>(
  handler: FetchHandler<Incoming, Rest>,
  options: ServerLogsOptions<Incoming> = {},
): (request: Incoming, ...rest: Rest) => Promise<Response> {
  const begin = prepare(options);
  return async (request, ...rest) => {
    const authorized = await isAuthorized(options, request);
    const finish = begin(request, authorized, request.headers.get('cookie'));
    const response = await handled.run(request, handler, request, ...rest);
    // An upgrade or a network error cannot be built anew.
    if (!authorized || !(response?.status >= 200)) return response;
    // A copy, as the handler's headers may be immutable or shared with other requests.
    const copy = new Response(response.body, response);
    for (const [name, value] of finish([...response.headers])) copy.headers.set(name, value);
    return copy;
  };
}

/** Returns `begin`, which gives a request its logger and returns `finish`, which gives the headers to set. */
function prepare<Incoming extends object>(options: ServerLogsOptions<Incoming>) {
  verify(OPTIONS, options, 'options');
  const { logger: permanent, debugOptions = {}, onError = printError } = options;
  const mask = createMask(options);

  return (request: Incoming, authorized: boolean, cookie?: string | null) => {
    const switchedOn = DEBUG_COOKIE_VALUE.exec(cookie ?? '')?.[1]!.split(/\||%7C/i) ?? [];
    const declared = switchedOn.filter((name) => Object.hasOwn(debugOptions, name));
    const logger = new RequestLogger(authorized, declared, { onError });
    let lines: ServerLine[] | undefined = authorized ? [] : undefined;
    let dropped = 0;

    function hold(event: LogEvent, held: ServerLine[]): void {
      const origin = findCaller({ ...event, extra: {} })?.extra as { file?: string; line?: number };
      for (const line of toServerLines(event, origin)) {
        const severe = line.type === 'error' || line.type === 'exception';
        if (held.length < MAX_HELD_LINES * (severe ? 2 : 1)) held.push(line);
        else dropped++;
      }
    }

    // Last, so that what other processors add is masked too.
    logger.addProcessor(mask, -Number.MAX_VALUE).addWriter({ write: (event) => lines && hold(event, lines) });
    if (permanent)
      logger.addWriter({ write: (event) => event.server?.type === 'groupEnd' || permanent.record(event) });
    loggers.set(request, logger);

    return (existing: Header[]): Header[] => {
      const held = lines;
      lines = undefined;
      return held ? logHeaders(existing, held, dropped, options) : [];
    };
  };
}

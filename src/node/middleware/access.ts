import type { IncomingMessage, ServerResponse } from 'node:http';
import { asObject } from '../../core/json/untrusted-json.js';
import { aFunction, aRegExp, aString, either, listOf, oneOf, shape } from '../../core/log/checks.js';
import { maskProcessor, type MaskOptions } from '../../core/mask/mask-processor.js';
import type { Processor } from '../../core/log/logger.js';
import { printError } from '../platform/print-error.js';

/** For Express, Connect, or a node:http listener that passes its own continuation as `next`. */
export type Middleware<Incoming = IncomingMessage> = (
  request: Incoming,
  response: ServerResponse,
  next: () => void,
) => void;

export type FetchHandler<Incoming, Rest extends unknown[]> = (
  request: Incoming,
  ...rest: Rest
) => Response | Promise<Response>;

/** What both kinds of middleware take. */
export interface AccessOptions<Incoming> {
  /** A request is authorised only if this returns `true`, or a promise of it. Default: nobody is authorised. */
  authorize?: (request: Incoming) => boolean | Promise<boolean>;
  /** More names or a hook for the masking of secrets; false turns it off. Default: on. */
  redact?: MaskOptions | false;
  /** Called with what `authorize` throws, and with the middleware's own errors. Default: a line on standard error. */
  onError?: (error: unknown) => void;
}

export const ACCESS_KEYS = {
  authorize: aFunction,
  redact: either(oneOf(false), shape({ names: listOf(either(aString, aRegExp)), hook: aFunction })),
  onError: aFunction,
};

export function createMask({ redact }: Pick<AccessOptions<never>, 'redact'>): Processor {
  return redact === false ? (event) => event : maskProcessor(redact);
}

/** Synchronous where `authorize` is, so that the handler is not delayed. If it throws, the request is not authorised. */
export function isAuthorized<Incoming>(
  { authorize, onError = printError }: AccessOptions<Incoming>,
  request: Incoming,
): boolean | Promise<boolean> {
  const deny = (error: unknown) => {
    onError(error);
    return false;
  };
  try {
    const result: unknown = authorize?.(request);
    return typeof asObject(result).then === 'function'
      ? Promise.resolve(result).then((value) => value === true, deny)
      : result === true;
  } catch (error) {
    return deny(error);
  }
}

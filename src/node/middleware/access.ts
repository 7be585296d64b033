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
  /** Only `true`, or a promise of it, is a yes. Default: nobody is authorised. */
  authorize?: (request: Incoming) => boolean | Promise<boolean>;
  /** More names or a hook for the masking of secrets; false turns it off. Default: on. */
  redact?: MaskOptions | false;
  /** Hears what `authorize` threw, and of our own faults. Default: a line on standard error. */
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

/** Synchronous where `authorize` is, so that the handler is not delayed. A failure is a no. */
export function isAuthorized<Incoming>(
  { authorize, onError = printError }: AccessOptions<Incoming>,
  request: Incoming,
): boolean | Promise<boolean> {
  const refuse = (error: unknown) => {
    onError(error);
    return false;
  };
  try {
    const answer: unknown = authorize?.(request);
    return typeof asObject(answer).then === 'function'
      ? Promise.resolve(answer).then((value) => value === true, refuse)
      : answer === true;
  } catch (error) {
    return refuse(error);
  }
}

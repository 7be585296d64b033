import type { Outcome } from '../../../core/log/event.js';

export const NOT_JSON = 'The page could not parse the body as JSON';

const TIMED_OUT = /time(d | |-|d)?out|deadline/i;

/** Clients abort with errors of their own, such as axios's `timeout of 300ms exceeded`, or with plain text. */
function saysTimeout(reason: unknown): boolean {
  if (typeof reason === 'string') return TIMED_OUT.test(reason);
  const { name, code, message } = Object(reason) as Record<string, unknown>;
  return [name, code, message].some((part) => typeof part === 'string' && TIMED_OUT.test(part));
}

/** What it means that a request, or the reading of its body, was rejected with `error`. */
export function failureOutcome(error: unknown, signal?: AbortSignal): Outcome {
  if (signal?.aborted) return saysTimeout(signal.reason) ? 'timeout' : 'aborted';
  const { name } = Object(error) as Partial<Error>;
  if (name === 'TimeoutError') return 'timeout';
  return name === 'AbortError' ? 'aborted' : 'failed';
}

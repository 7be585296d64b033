import { rounded } from '../../platform/resource-timing.js';
import { classify } from '../../../core/http/rpc/classify.js';
import type { Body, EventDraft, HttpDetails } from '../../../core/log/event.js';
import { PENDING } from '../../../core/log/order.js';
import { ERR, INFO, toPriority, WARN } from '../../../core/log/priorities.js';
import { parseStack } from '../../../core/log/stack.js';
import { cutText } from '../../../core/log/text.js';
import { now } from '../../platform/clock.js';
import { missing } from '../../instrument/http/body-snapshot.js';
import type { Exchange } from '../../instrument/http/exchange.js';
import { responseType } from '../../instrument/http/headers.js';
import type { RequestPolicy } from '../../instrument/http/request-policy.js';
import { withoutServerLogs } from './server-lines.js';

export const NOT_JSON = 'The page could not parse the body as JSON';

/** A data: URL can be as long as any body. */
const MAX_URL_LENGTH = 16 * 1024;
const MAX_MESSAGE_URL_LENGTH = 500;
const MAX_CALLER_LENGTH = 16 * 1024;

/**
 * Chromium tells no script of a `json()` that rejects unhandled, so the request has to be the failure. An empty body,
 * or a plain word such as `OK`, is not one: pages try `json()` on those and expect it to fail.
 */
function isBrokenJson(http: HttpDetails): boolean {
  const { failure, status, responseBody } = http;
  if (failure !== NOT_JSON || status >= 400 || !responseBody?.size) return false;
  return (
    responseType(http).includes('json') || responseBody.kind !== 'text' || /[<{[]/.test(responseBody.text)
  );
}

function durationOf({ state, download, startedAt }: Exchange): number {
  if (state.name === 'open') return rounded(now() - startedAt);
  const endedAt = state.isLate && download ? download.endedAt : state.at;
  return rounded(Math.max(endedAt - startedAt, 0));
}

/** The first frame is the patch's own. V8 puts the error's name above it, and WebKit the proxy's frame below. */
function callerAt(callSite: Error): HttpDetails['caller'] {
  if (typeof callSite.stack !== 'string') return;
  const lines = callSite.stack.split('\n');
  const ours = lines[0] === 'Error' || lines[1] === '@[native code]' ? 2 : 1;
  const stack = cutText(lines.slice(ours).join('\n'), MAX_CALLER_LENGTH);
  return stack ? { stack, frames: parseStack(stack) } : undefined;
}

export function messageOf({ method, url, operation, status, outcome }: HttpDetails): string {
  const parts = [
    method,
    cutText(url, MAX_MESSAGE_URL_LENGTH),
    operation,
    status,
    outcome === 'complete' ? '' : outcome,
  ];
  return parts.filter(Boolean).join(' ');
}

export interface EventOptions {
  policy: RequestPolicy;
  /** Also of a request that did not fail. */
  keepsCaller: boolean;
  /** The user's word on a priority. */
  overridePriority?(http: HttpDetails, priority: number): unknown;
}

/** The event for a request with these details. */
export function requestEvent(
  exchange: Exchange,
  details: HttpDetails,
  { policy, keepsCaller, overridePriority }: EventOptions,
): EventDraft {
  const { id, timestamp, callSite } = exchange;
  const meaning = classify(details);
  const http: HttpDetails = {
    ...details,
    url: cutText(details.url, MAX_URL_LENGTH),
    duration: durationOf(exchange),
  };
  if (meaning.operation) http.operation = meaning.operation;
  if (meaning.failure) http.failure = meaning.failure;

  const usual = isBrokenJson(details) ? ERR : meaning.priority;
  const chosen = toPriority(overridePriority?.(http, usual));
  const priority = chosen < 0 ? usual : chosen;
  const hasFailed = priority <= WARN;
  if (callSite && (hasFailed || keepsCaller)) http.caller = callerAt(callSite);
  if (policy.bodies !== 'all' && !(policy.bodies && hasFailed)) {
    const disabled = (body?: Body) => body && missing('disabled', body.size);
    http.requestBody = disabled(http.requestBody);
    http.responseBody = disabled(http.responseBody);
  }
  return { id, timestamp, source: 'http', priority, message: messageOf(http), http };
}

/** The stand-in for a request that is not logged yet. It is never a failure: that counts once, when it is logged. */
export function pendingEvent(exchange: Exchange, options: EventOptions): EventDraft {
  const { state } = exchange;
  const details = { ...exchange.details(), ...(state.name === 'open' && state.receiver?.soFar()) };
  details.responseHeaders = withoutServerLogs(details.responseHeaders);
  return { ...requestEvent(exchange, details, options), priority: INFO, id: exchange.id + PENDING };
}

import { classify } from '../../../core/http/rpc/classify.js';
import type { Body, EventDraft, HttpDetails } from '../../../core/log/event.js';
import { ERR, toPriority, WARN } from '../../../core/log/priorities.js';
import { parseStack } from '../../../core/log/stack.js';
import { cutText } from '../../../core/log/text.js';
import { missing } from '../../instrument/http/body-snapshot.js';
import { responseType } from '../../instrument/http/headers.js';
import { NOT_JSON } from '../../instrument/http/outcomes.js';
import type { RequestPolicy } from '../../instrument/http/request-policy.js';
import { requestMessage } from '../length-limits.js';
import type { ThirdParties } from '../third-parties.js';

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

/** The first frame is the patch's own. V8 puts the error's name above it, and WebKit the proxy's frame below. */
function callerAt(callSite: Error): HttpDetails['caller'] {
  if (typeof callSite.stack !== 'string') return;
  const lines = callSite.stack.split('\n');
  const ours = lines[0] === 'Error' || lines[1] === '@[native code]' ? 2 : 1;
  const stack = cutText(lines.slice(ours).join('\n'), MAX_CALLER_LENGTH);
  return stack ? { stack, frames: parseStack(stack) } : undefined;
}

export interface EventOptions {
  policy: RequestPolicy;
  thirdParties: ThirdParties;
  /** Keeps the calling stack also of a request that did not fail. */
  keepsCaller: boolean;
  /** The user's `capture.priority`. */
  overridePriority?(http: HttpDetails, priority: number): unknown;
}

/** The event for a request. It takes over `http`. */
export function requestEvent(
  http: HttpDetails,
  callSite: Error | undefined,
  { policy, thirdParties, keepsCaller, overridePriority }: EventOptions,
): EventDraft {
  const { operation, failure, priority: classified } = classify(http);
  const severity = isBrokenJson(http) ? ERR : classified;
  if (operation) http.operation = operation;
  if (failure) http.failure = failure;
  const caller = () => callSite && callerAt(callSite);
  const isThirdParty = severity <= WARN && thirdParties.isRequest({ ...http, caller: caller() });

  const usual = isThirdParty ? WARN : severity;
  const chosen = toPriority(overridePriority?.(http, usual));
  const priority = chosen < 0 ? usual : chosen;
  const hasFailed = priority <= WARN;
  if (callSite && (hasFailed || keepsCaller)) http.caller = caller();
  if (!policy.keepsBodies(http.url, hasFailed)) {
    const disabled = (body?: Body) => body && missing('disabled', body.size);
    http.requestBody = disabled(http.requestBody);
    http.responseBody = disabled(http.responseBody);
  }
  const draft = { source: 'http', priority, message: requestMessage(http), http };
  return isThirdParty && priority === usual ? { ...draft, extra: { thirdParty: true } } : draft;
}

import type { HttpDetails } from '../../src/log/event.js';
import { isConnection } from '../network/request-facts.js';
import { isAnswerStatus } from '../rules/reply.js';

/** Whether the request's outcome can be given again. */
export function isReplayable(http: HttpDetails): boolean {
  const { outcome, status, responseBody: body } = http;
  if (isConnection(http) || http.api === 'beacon' || !/^https?:\/\/[^/]/.test(http.url)) return false;
  if (outcome !== 'complete') return outcome === 'failed' || outcome === 'timeout';
  if (!isAnswerStatus(status) || (status >= 300 && status < 400)) return false;
  // A success without its whole body would cause a failure that the user never had.
  return status >= 400 || (body?.kind === 'missing' ? body.reason === 'unread' : !body?.truncated);
}

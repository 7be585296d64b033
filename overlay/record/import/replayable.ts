import type { HttpDetails } from '../../../src/log/event.js';
import { isConnection } from '../../panels/network/request-facts.js';
import { isAnswerStatus } from '../../panels/rules/reply.js';

/** Whether the request's outcome can be given again. */
export function isReplayable(http: HttpDetails): boolean {
  const { outcome, status, responseBody: body } = http;
  if (isConnection(http) || http.api === 'beacon' || !/^https?:\/\/[^/]/.test(http.url)) return false;
  if (outcome !== 'complete') return outcome === 'failed' || outcome === 'timeout';
  if (!isAnswerStatus(status) || (status >= 300 && status < 400)) return false;
  if (status >= 400) return true;
  // A success without its whole body would cause a failure that the user never had.
  if (body?.kind === 'missing') return body.reason === 'unread';
  // Of a response that was read as a form, only the fields were kept.
  return !body?.truncated && body?.kind !== 'form';
}

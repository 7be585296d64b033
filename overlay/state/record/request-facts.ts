import { headerValue } from '../../../src/core/http/http-message.js';
import { requestPriority } from '../../../src/core/http/request-priority.js';
import type { HttpDetails, LogEvent } from '../../../src/core/log/event.js';
import { ERR, WARN } from '../../../src/core/log/priorities.js';
import { contentKind } from '../../platform/content-kind.js';
import { resourceTypeOf } from './resources.js';

/** Without `URL`, which throws on what an imported file may hold and costs more than the rest of a row. */
export function splitUrl(url: string): { origin: string; host: string; path: string } {
  const [, origin = '', host = '', path] = /^([a-z][\w+.-]*:\/\/([^/?#]*))?([^#]*)/i.exec(url)!;
  return { origin, host, path: path || '/' };
}

/** What came back, or how it was asked for when nothing did. */
export function typeOf(http: HttpDetails): string {
  const { api, responseHeaders } = http;
  if (api === 'websocket' || api === 'eventsource' || api === 'beacon') return api;
  return resourceTypeOf(http) ?? contentKind(headerValue(responseHeaders, 'content-type')) ?? api;
}

/** A socket's duration is how long it stayed open, not how long the page waited. */
export const isConnection = ({ api }: HttpDetails): boolean => api === 'websocket' || api === 'eventsource';

/** The event's own priority counts too: a protocol may report a failure with a 200. */
export function toneOf(event: LogEvent, http: HttpDetails): 'error' | 'warn' | 'ok' | 'dim' {
  if (resourceTypeOf(http) && http.status < 400) return 'dim';
  const priority = Math.min(event.priority, requestPriority(http));
  if (priority <= ERR) return 'error';
  if (priority === WARN) return 'warn';
  return http.outcome === 'complete' && http.status ? 'ok' : 'dim';
}

/** Known only from Resource Timing, which often has no status. */
export const isFromTiming = (http: HttpDetails): boolean =>
  !!resourceTypeOf(http) ||
  (http.responseBody?.kind === 'missing' && http.responseBody.reason === 'before-start');

export function statusOf(http: HttpDetails): string {
  const { outcome, status, api } = http;
  if (outcome === 'pending' && status) return isConnection(http) ? 'open' : `${status}…`;
  if (outcome !== 'complete') return outcome;
  if (status) return `${status}`;
  if (isFromTiming(http)) return '–';
  return api === 'beacon' ? 'sent' : 'opaque';
}

/** Why there is no ordinary response, if there is none. */
export function explainOutcome(http: HttpDetails): string | undefined {
  const { outcome, status, api, failure, rule } = http;
  if (isFromTiming(http)) return 'Known only from Resource Timing, which has no headers or bodies.';
  const said = failure ? ` (${failure})` : '';
  if (outcome === 'pending') return 'The request had not finished.';
  if (outcome === 'aborted') return `The page aborted the request${said}.`;
  if (outcome === 'timeout') return `The request timed out${said}.`;
  if (outcome === 'failed') {
    const hint =
      rule || api === 'other'
        ? ''
        : ' Browsers do not tell a page why: it may be the network, DNS, TLS, CORS or a content blocker.';
    return `The request failed${said}.${hint}`;
  }
  if (status) return failure;
  return api === 'beacon'
    ? 'A page never sees the response to a beacon.'
    : 'The browser hides this response from scripts.';
}

import type { HttpDetails, LogEvent } from '../../../src/core/log/event.js';
import { bodyText } from '../../platform/body-text.js';
import { readableUrl, readingsOf } from '../../platform/decoded-text.js';
import type { RequestFilter } from '../../state/view-state.js';
import { statusOf, toneOf, typeOf } from '../../state/record/request-facts.js';
import { resourceTypeOf } from '../../state/record/resources.js';

/** Everything about a request that the text filter reads. `related` are its frames and server lines. */
export function requestTexts({ http }: LogEvent, related: LogEvent[] = []): string[] {
  if (!http) return [];
  const headers = [...http.requestHeaders, ...http.responseHeaders].map(
    ([name, value]) => `${name}: ${value}`,
  );
  return [
    `${http.method} ${http.url} ${statusOf(http)} ${http.operation ?? ''}`,
    readableUrl(http.url),
    [http.statusText, http.failure, http.redirectedTo, http.rule].join('\n'),
    headers.join('\n'),
    bodyText(http.requestBody),
    bodyText(http.responseBody),
    ...related.map(({ frame, server }) =>
      frame ? bodyText(frame.body) : JSON.stringify([server?.label, server?.value]),
    ),
  ].flatMap(readingsOf);
}

const isPageLoad = ({ source, extra }: LogEvent) =>
  source === 'navigation' && (extra.type === 'load' || extra.type === 'restore');

/** The type that lets everything through. With no type chosen, what the page loaded by itself is left out. */
export const ALL_TRAFFIC = 'all';

function hasType(http: HttpDetails, type: string): boolean {
  const resourceType = resourceTypeOf(http);
  if (!type) return !resourceType;
  return type === ALL_TRAFFIC || type === typeOf(http) || (!resourceType && type === http.api);
}

/** Whether it is one of the requests that the bar counts: resources are, once the type filter lets them in. */
export const isCounted = ({ http }: LogEvent, type: string): boolean =>
  !!http && (!resourceTypeOf(http) || hasType(http, type));

/** Whether an event has a row, by all but the text filter. A page load has one only while no filter narrows the requests. */
export function hasRow(
  event: LogEvent,
  { method, status, type, tab }: RequestFilter,
  thisTab?: string,
): boolean {
  const { http } = event;
  if (tab && (event.tab === thisTab) !== (tab === 'this')) return false;
  if (!http) return !method && !status && (!type || type === ALL_TRAFFIC) && isPageLoad(event);
  if (method && http.method !== method) return false;
  if (!hasType(http, type)) return false;
  if (status === 'problems') return ['error', 'warn'].includes(toneOf(event, http));
  return !status || status === http.outcome || status === `${Math.floor(http.status / 100)}xx`;
}

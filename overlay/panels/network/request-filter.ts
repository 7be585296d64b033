import type { LogEvent } from '../../../src/log/event.js';
import { bodyText } from '../../widgets/body/body-text.js';
import type { RequestFilter } from '../../dock/view-state.js';
import { statusOf, toneOf, typeOf } from './request-facts.js';

/** Everything about a request that the text filter reads. */
export function requestTexts({ http }: LogEvent): string[] {
  if (!http) return [];
  const headers = [...http.requestHeaders, ...http.responseHeaders].map(
    ([name, value]) => `${name}: ${value}`,
  );
  return [
    `${http.method} ${http.url} ${statusOf(http)} ${http.operation ?? ''}`,
    headers.join('\n'),
    bodyText(http.requestBody),
    bodyText(http.responseBody),
  ];
}

const isPageLoad = ({ source, extra }: LogEvent) =>
  source === 'navigation' && (extra.type === 'load' || extra.type === 'restore');

/** Whether an event has a row, by all but the text filter. Page loads have one while no request is being sought. */
export function hasRow(
  event: LogEvent,
  { method, status, type, tab }: RequestFilter,
  thisTab?: string,
): boolean {
  const { http } = event;
  if (tab && (event.tab === thisTab) !== (tab === 'this')) return false;
  if (!http) return !method && !status && !type && isPageLoad(event);
  if (method && http.method !== method) return false;
  if (type && type !== http.api && type !== typeOf(http)) return false;
  if (status === 'problems') return toneOf(http) === 'error' || toneOf(http) === 'warn';
  return !status || status === http.outcome || status === `${Math.floor(http.status / 100)}xx`;
}

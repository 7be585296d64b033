import { requestPriority } from '../../../core/http/request-priority.js';
import { rounded, timingOf } from '../../platform/resource-timing.js';
import type { EventDraft, HttpDetails } from '../../../core/log/event.js';
import { now } from '../../platform/clock.js';
import type { Capture } from '../capture.js';
import { missing } from '../../instrument/http/body-snapshot.js';
import { boundedUrl, requestMessage } from '../length-limits.js';
import type { Requests } from '../../instrument/http/requests.js';

type Api = 'fetch' | 'xhr';

const APIS = new Map<string, Api>([
  ['fetch', 'fetch'],
  ['xmlhttprequest', 'xhr'],
]);

/** When an earlier recorder of this page stopped. It has the requests from before that. */
let lastStoppedAt = 0;

function draftOf(entry: PerformanceResourceTiming, api: Api): EventDraft {
  const http: HttpDetails = {
    api,
    // Resource Timing does not tell.
    method: '?',
    url: boundedUrl(entry.name),
    outcome: 'complete',
    status: entry.responseStatus ?? 0,
    requestHeaders: [],
    responseHeaders: [],
    responseBody: missing('before-start', entry.decodedBodySize),
    duration: rounded(entry.duration),
    timing: timingOf(entry),
  };
  const timestamp = Math.round(Date.now() - (now() - entry.startTime));
  return { source: 'http', timestamp, priority: requestPriority(http), message: requestMessage(http), http };
}

/** Logs the fetches and XHRs that started before the instrumentation did, now or when they end. */
export function logEarlyRequests({ scope, queue }: Capture, requests: Requests, apis: Api[]): void {
  const { hooks, policy, startedAt: until } = requests;
  const from = lastStoppedAt;
  scope.onStop(() => (lastStoppedAt = now()));

  function logIfEarly(entry: PerformanceResourceTiming): void {
    const { startTime, name } = entry;
    if (startTime < from || startTime >= until) return;
    const api = APIS.get(entry.initiatorType);
    if (api && apis.includes(api) && !policy.ignores(name) && !hooks.isUpload?.(name, 'POST'))
      queue.log({ ...queue.stamp(), ...draftOf(entry, api) });
  }
  // The entries that the observer has taken so far are also in the browser's list.
  requests.matchTimings();
  hooks.onOtherEntry = logIfEarly;
  (performance.getEntriesByType('resource') as PerformanceResourceTiming[]).forEach(logIfEarly);
}

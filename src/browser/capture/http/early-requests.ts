import { requestPriority } from '../../../core/http/request-priority.js';
import { rounded, timingOf } from '../../platform/resource-timing.js';
import type { EventDraft, HttpDetails } from '../../../core/log/event.js';
import { now } from '../../platform/clock.js';
import type { Capture } from '../capture.js';
import { missing } from '../../instrument/http/body-snapshot.js';
import { messageOf } from './request-event.js';
import type { RequestPolicy } from '../../instrument/http/request-policy.js';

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
    url: entry.name,
    outcome: 'complete',
    status: entry.responseStatus ?? 0,
    requestHeaders: [],
    responseHeaders: [],
    responseBody: missing('before-start', entry.decodedBodySize),
    duration: rounded(entry.duration),
    timing: timingOf(entry),
  };
  const timestamp = Math.round(Date.now() - (now() - entry.startTime));
  return { source: 'http', timestamp, priority: requestPriority(http), message: messageOf(http), http };
}

/** Logs the fetches and XHRs that ended before now. Returns the function that logs one which was still in flight. */
export function fillInEarlyRequests(
  { scope, queue }: Capture,
  policy: RequestPolicy,
  apis: Api[],
): (entry: PerformanceResourceTiming) => void {
  const from = lastStoppedAt;
  const until = now();
  scope.onStop(() => (lastStoppedAt = now()));

  function logIfEarly(entry: PerformanceResourceTiming): void {
    const { startTime } = entry;
    if (startTime < from || startTime >= until) return;
    const api = APIS.get(entry.initiatorType);
    if (api && apis.includes(api) && !policy.ignores(entry.name, 'POST')) queue.log(draftOf(entry, api));
  }
  scope.guard(() =>
    (performance.getEntriesByType('resource') as PerformanceResourceTiming[]).forEach(logIfEarly),
  );
  return logIfEarly;
}

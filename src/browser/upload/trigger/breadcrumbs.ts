import type { Body, LogEvent } from '../../../core/log/event.js';

export interface ContextLimits {
  maxEvents: number;
  maxBytes: number;
}

/** What it takes to make a failure happen again: the user's steps, and the responses that the page got. */
export interface Breadcrumbs {
  add(event: LogEvent): void;
  /** The steps, latest first, and then the traffic. */
  events(): LogEvent[];
}

const STEP_SOURCES = ['navigation', 'click', 'step'];

const isStep = ({ source }: LogEvent): boolean => STEP_SOURCES.includes(source);
export const isBreadcrumb = (event: LogEvent): boolean => isStep(event) || !!(event.http ?? event.frame);

function keptLength(body: Body | undefined): number {
  if (body?.kind === 'text') return body.text.length;
  return body?.kind === 'bytes' ? body.base64.length : 0;
}

/** A cheap estimate of how much memory an event takes. */
export const bodyLength = ({ http, frame }: LogEvent): number =>
  keptLength(http?.requestBody) + keptLength(http?.responseBody) + keptLength(frame?.body);

/** Polls share an endpoint, whatever their queries and ids; so do the frames of a connection. */
function endpointOf({ http, parentId = '' }: LogEvent): string {
  if (!http) return parentId;
  const [path = ''] = http.url.split('?');
  return `${http.method} ${path.replace(/[\da-f-]{8,}|\d+/gi, '')} ${http.operation ?? ''}`;
}

/** Takes the place of the oldest step, so that a replay knows that steps are missing, and on which page the rest begin. */
const omission = (dropped: LogEvent, oldest: LogEvent): LogEvent => ({
  ...oldest,
  id: `${oldest.id}.omitted`,
  source: 'step',
  message: 'Earlier steps are left out',
  extra: { action: 'omitted', url: oldest.extra.url ?? dropped.extra.url ?? '' },
});

/** Holds `maxEvents` steps and as many requests. Requests to the busiest endpoint are dropped first, from the middle. */
export function createBreadcrumbs({ maxEvents, maxBytes }: ContextLimits): Breadcrumbs {
  const steps: LogEvent[] = [];
  const endpoints = new Map<string, LogEvent[]>();
  let count = 0;
  let bytes = 0;

  function dropOne(): void {
    const lists = [...endpoints.values()];
    // If all endpoints are equally quiet, one from the middle is dropped, since the first and the latest matter most.
    let busiest = lists[Math.floor(lists.length / 2)] ?? [];
    for (const list of lists) if (list.length > busiest.length) busiest = list;
    const [dropped] = busiest.splice(Math.floor(busiest.length / 2), 1);
    if (!dropped) return;
    if (!busiest.length) endpoints.delete(endpointOf(dropped));
    count--;
    bytes -= bodyLength(dropped);
  }

  function addTraffic(event: LogEvent): void {
    const endpoint = endpointOf(event);
    const list = endpoints.get(endpoint) ?? [];
    endpoints.set(endpoint, list);
    list.push(event);
    count++;
    bytes += bodyLength(event);
    while (count > maxEvents || bytes > maxBytes) dropOne();
  }

  return {
    add(event) {
      if (!isBreadcrumb(event)) return;
      if (!isStep(event)) return addTraffic(event);
      steps.push(event);
      if (steps.length <= maxEvents) return;
      const dropped = steps.shift()!;
      steps[0] &&= omission(dropped, steps[0]);
    },
    events: () => [...[...steps].reverse(), ...[...endpoints.values()].flat()],
  };
}

import type { LogEvent } from '../../log/event.js';
import { ERR, WARN } from '../../log/priorities.js';
import { cutText } from '../../log/text.js';
import { textOfBody } from '../../replay/parsed-request.js';
import { stepsOf, type Step } from '../../replay/steps.js';

export interface TimelineEntry {
  kind: 'step' | 'window' | 'route' | 'request' | 'socket' | 'log' | 'error';
  /** Epoch milliseconds. */
  at: number;
  label: string;
  /** A step may stand for several events, and so has none. */
  eventId?: string;
  /** Its priority is WARN or worse. */
  isProblem?: boolean;
  /** The start of a request's bodies. */
  sent?: string;
  received?: string;
  /** The response's headers, on a line each. */
  headers?: string;
}

const MAX_LABEL_LENGTH = 300;
const MAX_BODY_LENGTH = 10_000;
const MAX_HEADERS = 40;
const WINDOW_ACTIONS: unknown[] = ['hover', 'resize', 'online', 'offline', 'dialog', 'other-window'];

/** A time relative to the failure, such as `-1.2 s`. */
export const secondsText = (ms: number): string => `${(Math.round(ms / 100) / 10).toFixed(1)} s`;

function kindOf({ source, priority, http, extra }: LogEvent): TimelineEntry['kind'] | undefined {
  if (http) return 'request';
  // Page loads and the user's actions are among the steps.
  if (source === 'navigation') return extra.type === 'load' ? undefined : 'route';
  if (source === 'step' || source === 'click')
    return WINDOW_ACTIONS.includes(extra.action) ? 'window' : undefined;
  return priority <= ERR || ['error', 'resource', 'csp'].includes(source) ? 'error' : 'log';
}

function entryOf(event: LogEvent): TimelineEntry | [] {
  const { id, timestamp, message, priority } = event;
  const kind = kindOf(event);
  if (!kind) return [];
  return {
    kind,
    at: timestamp,
    label: cutText(message, MAX_LABEL_LENGTH),
    eventId: id,
    isProblem: priority <= WARN,
  };
}

/** Adds what only a failure's page shows: a request's bodies and response headers, and which logs are a socket's. */
export function withDetails(entry: TimelineEntry, events: LogEvent[]): TimelineEntry {
  const { http, frame } = events.find(({ id }) => id === entry.eventId) ?? {};
  if (!http) return frame ? { ...entry, kind: 'socket' } : entry;
  const lines = http.responseHeaders.map(([name, value]) => cutText(`${name}: ${value}`, MAX_LABEL_LENGTH));
  return {
    ...entry,
    sent: cutText(textOfBody(http.requestBody), MAX_BODY_LENGTH) || undefined,
    received: cutText(textOfBody(http.responseBody), MAX_BODY_LENGTH) || undefined,
    headers: lines.slice(0, MAX_HEADERS).join('\n') || undefined,
  };
}

/** The steps, routes, requests, logs and errors among one tab's events, oldest first. */
export function timelineOf(events: LogEvent[]): TimelineEntry[] {
  const entries = events.flatMap(entryOf);
  // A replay opens the first route of a report that has no page load. The user did not.
  const isRoute = ({ action, at }: Step) =>
    action === 'open' && entries.some((entry) => entry.kind === 'route' && entry.at === at);
  const steps = stepsOf(events)
    .filter((step) => !isRoute(step))
    .map(({ at, label }): TimelineEntry => ({ kind: 'step', at, label }));
  return [...steps, ...entries].sort((a, b) => a.at - b.at);
}

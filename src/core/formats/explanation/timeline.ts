import type { HttpDetails, LogEvent } from '../../log/event.js';
import { ERR, WARN } from '../../log/priorities.js';
import { cutText } from '../../log/text.js';
import { stepsOf, type Step } from '../../replay/steps.js';

export interface TimelineEntry {
  kind: 'step' | 'window' | 'route' | 'request' | 'response' | 'socket' | 'log' | 'error';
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

const MAX_LABEL_LENGTH = 400;
const MAX_URL_LENGTH = 150;
const SLOW_MS = 1000;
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

/** A long URL is cut, and not the status after it. */
function requestLabel(message: string, { redirectedTo, duration }: HttpDetails): string {
  const parts = [
    message,
    redirectedTo && `redirected to ${redirectedTo}`,
    duration >= SLOW_MS && `after ${secondsText(duration)}`,
  ];
  return parts
    .filter(Boolean)
    .join(', ')
    .replace(/\S+/g, (word) => cutText(word, MAX_URL_LENGTH));
}

function entryOf(event: LogEvent): TimelineEntry | [] {
  const { id, timestamp, message, priority, http } = event;
  const kind = kindOf(event);
  if (!kind) return [];
  return {
    kind,
    at: timestamp,
    label: cutText(http ? requestLabel(message, http) : message, MAX_LABEL_LENGTH),
    eventId: id,
    isProblem: priority <= WARN,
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

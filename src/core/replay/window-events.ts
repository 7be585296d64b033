// What happened to the user's page between their steps. A run repeats these at their times, without numbering them.
import type { LogEvent } from '../log/event.js';
import { endOf } from '../log/order.js';
import type { Viewport } from '../log/report.js';
import { targetIn, type Target } from './steps.js';
import { viewportOf } from './viewport.js';

type Happening =
  /** `isSuspect` means that no response came between it and the failure, so nothing else explains that. */
  | { action: 'hover'; target: Target; isSuspect?: boolean }
  | { action: 'resize'; from: Viewport; to: Viewport }
  | { action: 'online' | 'offline' }
  /** The user closed a `confirm()` or a `prompt()`. */
  | { action: 'dialog'; isAccepted: boolean }
  /** Another tab or window gave the page something, which no run can repeat. */
  | { action: 'other-window' };

/** `at` is in milliseconds from the first step, and `label` is recorded text. */
export type WindowEvent = Happening & { at: number; label: string };

/** A request that starts this soon after the pointer has entered an element may be for its tooltip or preview. */
export const HOVER_REQUEST_MS = 2000;
const MAX_EVENTS = 200;
/** A request's time is taken as `fetch` returns, so its end may seem to come just after the error that it caused. */
const END_SLACK_MS = 100;

function happeningOf({ extra, timestamp }: LogEvent, lastResponseAt: number): Happening | undefined {
  const { action } = extra;
  switch (action) {
    case 'hover':
      return { action, target: targetIn(extra), isSuspect: timestamp > lastResponseAt || undefined };
    case 'resize': {
      const [from, to] = [viewportOf(extra.from), viewportOf(extra.to)];
      return from && to && { action, from, to };
    }
    case 'dialog':
      return { action, isAccepted: extra.accepted === true };
    case 'online':
    case 'offline':
    case 'other-window':
      return { action };
    default:
      return undefined;
  }
}

/** Those from `start` to `end`, which are in epoch milliseconds, oldest first. */
export function windowEventsOf(events: LogEvent[], start: number, end: number): WindowEvent[] {
  let lastResponseAt = 0;
  for (const event of events) {
    if (event.http && event.http.outcome !== 'pending' && endOf(event) <= end + END_SLACK_MS)
      lastResponseAt = Math.max(lastResponseAt, endOf(event));
  }
  return events
    .filter(({ source, timestamp }) => source === 'step' && timestamp >= start && timestamp <= end)
    .flatMap((event) => {
      const happening = happeningOf(event, lastResponseAt);
      return happening ? { ...happening, at: event.timestamp - start, label: event.message } : [];
    })
    .sort((a, b) => a.at - b.at)
    .slice(-MAX_EVENTS);
}

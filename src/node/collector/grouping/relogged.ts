import type { LogEvent } from '../../../core/log/event.js';

/** A framework logs an error, rethrows it and hands it to the application's own handler within this time. */
const SAME_CRASH_MS = 1000;

const areNear = (a: LogEvent, b: LogEvent): boolean => Math.abs(a.timestamp - b.timestamp) <= SAME_CRASH_MS;

/** React logs the error that it is about to rethrow, and in development also the component. `onerror` logs its text. */
function repeatsUncaught({ error, message }: LogEvent, uncaught: LogEvent): boolean {
  const thrown = uncaught.error!;
  if (error) return thrown.message === error.message && thrown.stack === error.stack;
  return (
    message.startsWith('The above error occurred in') ||
    (!!thrown.message && message.includes(`${thrown.name}: ${thrown.message}`))
  );
}

/** Leaves out the console calls that only tell of an error again, so that one crash is one failure. */
export function withoutRelogged(events: LogEvent[]): LogEvent[] {
  const uncaught = events.filter(({ source, error }) => source === 'error' && error);
  /** The latest console call that counted, by its error. */
  const counted = new Map<string, LogEvent>();

  return events.filter((event) => {
    if (event.source !== 'console') return true;
    if (uncaught.some((other) => areNear(event, other) && repeatsUncaught(event, other))) return false;
    if (!event.error?.stack) return true;
    // React logs an error, and then an error boundary does in its own words. The same words again are another crash.
    const key = `${event.error.message}\n${event.error.stack}`;
    const earlier = counted.get(key);
    if (earlier && areNear(event, earlier) && earlier.message !== event.message) return false;
    counted.set(key, event);
    return true;
  });
}

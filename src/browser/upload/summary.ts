import { asObject } from '../../core/json/untrusted-json.js';
import type { Json, LogEvent } from '../../core/log/event.js';
import { ERR } from '../../core/log/priorities.js';
import type { Report } from '../../core/log/report.js';
import { pendingTruncatedEvent } from './truncated-event.js';

/** A smaller report is sent at once, as asking first would save little. */
const MIN_REPORT_BYTES = 4096;

const isPageLoad = ({ source, extra }: LogEvent) => source === 'navigation' && extra.type === 'load';

function fingerprintIn(holder: unknown): { fingerprint?: Json } {
  const { fingerprint } = asObject(holder);
  return fingerprint === undefined ? {} : { fingerprint: fingerprint as Json };
}

/** A failure with only what the collector groups it by. */
function outline(event: LogEvent): LogEvent {
  const { http, error, extra, ...rest } = pendingTruncatedEvent(event);
  return {
    ...rest,
    extra: { ...extra, ...fingerprintIn(event.extra) },
    http: http && { ...http, requestHeaders: [], responseHeaders: [], caller: undefined, timing: undefined },
    error: error && {
      ...error,
      cause: undefined,
      errors: undefined,
      value: fingerprintIn(event.error?.value),
    },
  };
}

/**
 * What the collector needs to count a report's failures, and to say whether it wants the rest. Nothing, if the report
 * should go whole without asking. The page loads tell it whether a resolved failure comes from an old tab.
 */
export function summaryOf(
  { events, earlier = [], storage, screen, environment, ...details }: Report,
  bytes: number,
): Report | undefined {
  const failures = events.filter(({ priority }) => priority <= ERR);
  if (details.reason === 'manual' || !failures.length || bytes < MIN_REPORT_BYTES) return undefined;
  const loads = [...earlier, ...events].filter(isPageLoad).slice(-2);
  const summary = { ...details, events: failures.map(outline), earlier: loads };
  return JSON.stringify(summary).length < bytes / 2 ? summary : undefined;
}

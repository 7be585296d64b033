import type { Timing } from '../../core/log/event.js';

/** To a tenth of a millisecond. */
export const rounded = (ms: number): number => Math.round(ms * 10) / 10;

/** A phase that did not happen starts at 0. */
const span = (from: number, to: number): number => (from ? rounded(Math.max(to - from, 0)) : 0);

/** The phases of a request. Undefined for another origin's that does not send Timing-Allow-Origin. */
export function timingOf(entry: PerformanceResourceTiming): Timing | undefined {
  const { connectStart, connectEnd, requestStart, responseStart, domainLookupStart, domainLookupEnd } = entry;
  if (!requestStart) return;
  return {
    redirect: span(entry.redirectStart, entry.redirectEnd),
    // The wait before the look-up and the wait after connecting, together.
    blocked: span(entry.fetchStart + connectEnd, domainLookupStart + requestStart),
    dns: span(domainLookupStart, domainLookupEnd),
    connect: span(connectStart, connectEnd),
    tls: span(entry.secureConnectionStart, connectEnd),
    wait: span(requestStart, responseStart),
    receive: span(responseStart, entry.responseEnd),
    protocol: entry.nextHopProtocol,
    transferSize: entry.transferSize,
  };
}

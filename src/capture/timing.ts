import type { Timing } from '../log/event.js';

/** The phases of a request, or nothing where the browser hides them: across origins, without Timing-Allow-Origin. */
export function timingOf(entry: PerformanceResourceTiming): Timing | undefined {
  const span = (from: number, to: number) => (from ? Math.round(Math.max(to - from, 0) * 10) / 10 : 0);
  const { connectStart, connectEnd, requestStart, responseStart, domainLookupStart, domainLookupEnd } = entry;
  if (!requestStart) return;
  return {
    redirect: span(entry.redirectStart, entry.redirectEnd),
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

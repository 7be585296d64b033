import type { Timing } from '../../log/event.js';
import type { Page } from '../../page/page.js';
import { rounded, type Exchange } from './exchange.js';

/** Coarse clocks can put an entry's start slightly before our own reading. */
const CLOCK_SLACK_MS = 2;

/** The phases of a request, or nothing where the browser hides them: across origins, without Timing-Allow-Origin. */
function timingOf(entry: PerformanceResourceTiming): Timing | undefined {
  const span = (from: number, to: number) => (from ? rounded(Math.max(to - from, 0)) : 0);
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

export interface Timings {
  /** Takes the entries that are ready. The browser then need not call the observer, which costs more. */
  collect(): void;
  /** Hands each entry to the request that started nearest to it. */
  match(): void;
}

export function watchTimings(page: Page, exchanges: Set<Exchange>): Timings {
  const lists: (PerformanceObserverEntryList | PerformanceEntry[])[] = [];
  const observer = page.guard(() => {
    // An observer, because the browser's own buffer is the page's to size and to clear.
    const created = new PerformanceObserver((list) => exchanges.size && lists.push(list));
    created.observe({ type: 'resource' });
    page.onStop(() => created.disconnect());
    return created;
  });
  const collect = () => observer && exchanges.size && lists.push(observer.takeRecords());

  function match(): void {
    collect();
    for (const entry of lists
      .splice(0)
      .flatMap((list) => ('getEntries' in list ? list.getEntries() : list))) {
      const { name, startTime } = entry;
      let nearest: Exchange | undefined;
      for (const exchange of exchanges) {
        if (exchange.started > startTime + CLOCK_SLACK_MS) break;
        if (exchange.downloaded || exchange.http.url !== name) continue;
        if (!nearest || startTime - nearest.started > exchange.started - startTime) nearest = exchange;
      }
      if (!nearest) continue;
      nearest.downloaded = startTime + entry.duration;
      nearest.http.timing = timingOf(entry as PerformanceResourceTiming);
    }
  }
  return { collect, match };
}

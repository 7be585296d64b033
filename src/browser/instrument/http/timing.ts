import { timingOf } from '../../platform/resource-timing.js';
import type { EffectScope } from '../../platform/effect-scope.js';
import type { Exchange } from './exchange.js';

/** Coarse clocks can put an entry's start slightly before our own reading. */
const CLOCK_SLACK_MS = 2;
const MATCH_DELAY_MS = 250;

export interface Timings {
  /** Takes the entries that are ready. The browser then need not call the observer, which costs more. */
  collect(): void;
  /** Hands each entry to the request that started nearest to it. */
  match(): void;
}

/** `exchanges` are in the order that they started. */
function ownerOf({ name, startTime }: PerformanceEntry, exchanges: Set<Exchange>): Exchange | undefined {
  let nearest: Exchange | undefined;
  for (const exchange of exchanges) {
    if (exchange.startedAt > startTime + CLOCK_SLACK_MS) break;
    if (exchange.download || exchange.http.url !== name) continue;
    if (!nearest || startTime - nearest.startedAt > exchange.startedAt - startTime) nearest = exchange;
  }
  return nearest;
}

/** `onUnclaimed` gets each entry that belongs to none of the `exchanges`. */
export function watchTimings(
  scope: EffectScope,
  exchanges: Set<Exchange>,
  onUnclaimed: (entry: PerformanceResourceTiming) => void,
): Timings {
  const collected: PerformanceEntry[][] = [];
  const matchSoon = scope.throttled(match, MATCH_DELAY_MS);

  function keep(entries: PerformanceEntry[]): void {
    if (!entries.length) return;
    collected.push(entries);
    matchSoon();
  }

  // An observer, because the browser's own buffer is the page's to size and to clear.
  const observer = scope.guard(() => {
    const created = new PerformanceObserver((list) => scope.guard(() => keep(list.getEntries())));
    created.observe({ type: 'resource' });
    scope.onStop(() => created.disconnect());
    return created;
  });
  const collect = () => keep(observer?.takeRecords() ?? []);

  function match(): void {
    collect();
    for (const entry of collected.splice(0).flat() as PerformanceResourceTiming[]) {
      const exchange = ownerOf(entry, exchanges);
      if (exchange) {
        exchange.download = { endedAt: entry.startTime + entry.duration, bytes: entry.decodedBodySize };
        exchange.http.timing = timingOf(entry);
      } else onUnclaimed(entry);
    }
  }
  return { collect, match };
}

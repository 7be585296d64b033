import type { EffectScope } from '../../platform/effect-scope.js';
import type { Exchange } from './exchange.js';
import type { RequestHooks } from './requests.js';

/** Coarse clocks can put an entry's start slightly before our own reading. */
const CLOCK_SLACK_MS = 2;

export interface Timings {
  /** Takes the entries that are ready. The browser then need not call the observer, which costs more. */
  collect(): void;
  /** Gives each entry to the request that started nearest to it. */
  match(): void;
}

/** `exchanges` are in the order that they started. */
function ownerOf({ name, startTime }: PerformanceEntry, exchanges: Set<Exchange>): Exchange | undefined {
  let nearest: Exchange | undefined;
  for (const exchange of exchanges) {
    if (exchange.startedAt > startTime + CLOCK_SLACK_MS) break;
    if (exchange.timingEntry || exchange.http.url !== name) continue;
    if (!nearest || startTime - nearest.startedAt > exchange.startedAt - startTime) nearest = exchange;
  }
  return nearest;
}

/** `onEntries` is called when there are entries to match. */
export function watchTimings(
  scope: EffectScope,
  exchanges: Set<Exchange>,
  hooks: RequestHooks,
  onEntries: () => void,
): Timings {
  const collected: PerformanceEntry[][] = [];

  function keep(entries: PerformanceEntry[]): void {
    if (!entries.length) return;
    collected.push(entries);
    onEntries();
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
      if (exchange) exchange.timingEntry = entry;
      else hooks.onOtherEntry?.(entry);
    }
  }
  return { collect, match };
}

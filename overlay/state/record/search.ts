import { useLayoutEffect, useMemo } from 'preact/hooks';
import type { LogEvent } from '../../../src/core/log/event.js';
import { useRedraw } from '../store.js';

/** A search of megabytes of bodies hands the thread back to the page this often. */
const SLICE_MS = 8;

export const literalPattern = (text: string, flags: string): RegExp =>
  new RegExp(text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'), flags);

/** Every word or "quoted phrase" must occur in one of the texts, ignoring case. One that follows a single `-` must not. */
export function compileQuery(query: string): (texts: string[]) => boolean {
  const terms = Array.from(
    query.matchAll(/(-(?=[^\s-]))?(?:"([^"]+)"(?!\S)|(\S+))/g),
    ([, minus, phrase, word]) => ({
      wanted: !minus,
      pattern: literalPattern(phrase ?? word!, 'i'),
    }),
  );
  return (texts) => terms.every(({ wanted, pattern }) => texts.some((text) => pattern.test(text)) === wanted);
}

/** The events that match. A long search gives the newest first, and redraws until it has them all. */
export function useSearch(
  events: LogEvent[],
  query: string,
  textsOf: (event: LogEvent) => string[],
): { found: LogEvent[]; searching: boolean } {
  const redraw = useRedraw();
  const search = useMemo(
    () => ({ matches: compileQuery(query), results: new WeakMap<LogEvent, boolean>(), slice: 0 }),
    [query],
  );
  const result = useMemo(() => {
    if (!query.trim()) return { found: events, searching: false };
    const { matches, results } = search;
    let deadline: number | undefined;
    let searching = false;
    for (let index = events.length - 1; index >= 0 && !searching; index--) {
      const event = events[index]!;
      if (results.has(event)) continue;
      deadline ??= performance.now() + SLICE_MS;
      results.set(event, matches(textsOf(event)));
      searching = performance.now() > deadline;
    }
    return { found: events.filter((event) => results.get(event)), searching };
  }, [events, search, search.slice]);

  useLayoutEffect(() => {
    if (!result.searching) return;
    const timer = setTimeout(() => {
      search.slice++;
      redraw();
    });
    return () => clearTimeout(timer);
  }, [result]);
  return result;
}

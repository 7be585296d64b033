import { useMemo, useRef } from 'preact/hooks';
import type { LogEvent } from '../../../src/core/log/event.js';
import { useOverlay } from '../../state/overlay-context.js';
import { createStore, useStore } from '../../state/store.js';

const NO_RESOURCES = createStore<{ events: LogEvent[] }>({ events: [] });

/** The events on show and, for the live record, what the page loaded by itself, in order of time. */
export function useTraffic(): LogEvent[] {
  const { timeline, page } = useOverlay();
  const { events, paused } = useStore(timeline.store);
  const latest = useStore(timeline === page?.timeline ? page.resources.store : NO_RESOURCES).events;
  const resources = useRef(latest);
  if (!paused) resources.current = latest;
  return useMemo(() => {
    // Resource Timing lists an EventSource too, without saying what it is.
    const streams = new Set(events.map(({ http }) => http?.api === 'eventsource' && http.url));
    const unrecorded = resources.current.filter(({ http }) => http && !streams.has(http.url));
    return [...events, ...unrecorded].sort((a, b) => a.timestamp - b.timestamp);
  }, [events, resources.current]);
}

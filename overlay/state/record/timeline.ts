import type { LogEvent } from '../../../src/core/log/event.js';
import { finalId } from '../../../src/core/log/order.js';
import type { EventFeed } from '../../../src/browser/platform/overlay-host.js';
import { createStore, type Store } from '../store.js';

/** How many events an overlay that is left open holds, unless the feed began with more. */
const MAX_LIVE_EVENTS = 10_000;
/** Arrivals are drawn together at most this often. */
const BATCH_MS = 50;
/** How often the duration of a request in flight is brought up to date. */
const PENDING_TICK_MS = 500;

interface Snapshot {
  /** Oldest first, with the requests in flight. */
  events: LogEvent[];
  /** Frames and server lines by the key of their request. */
  children: Map<string, LogEvent[]>;
  loading: boolean;
  paused: boolean;
}

/** A feed's events, kept in order and up to date for the panels. */
export interface Timeline {
  store: Store<Snapshot>;
  /** Reads the feed and follows it. */
  load(): Promise<void>;
  /** Stops following, and lets go of the events. */
  stop(): void;
  /** While paused, the snapshot takes in nothing new. */
  pause(paused: boolean): void;
  /** Brings the snapshot up to date without waiting for the next batch. */
  refresh(): void;
  /** Every event up to now, including those that are hidden or arrived during a pause. */
  all(): LogEvent[];
  remove(key: string): void;
  clear(): void;
}

export function createTimeline(feed: EventFeed, removedKeys: string[] = []): Timeline {
  const store = createStore<Snapshot>({ events: [], children: new Map(), loading: true, paused: false });
  const removed = new Set(removedKeys);
  let known = new Map<string, LogEvent>();
  let capacity = MAX_LIVE_EVENTS;
  let unsubscribe: (() => void) | undefined;
  let batch: ReturnType<typeof setTimeout> | undefined;
  let tick: typeof batch;

  function show(given: LogEvent[]) {
    const events = given.filter(
      (event) => !removed.has(finalId(event)) && !removed.has(event.parentId ?? ''),
    );
    const children = new Map<string, LogEvent[]>();
    for (const event of events) {
      if (event.parentId && !children.get(event.parentId)?.push(event)) children.set(event.parentId, [event]);
    }
    store.set({ events, children, loading: false });
  }

  function cancelTimers() {
    clearTimeout(batch);
    clearTimeout(tick);
    batch = undefined;
  }

  const inFlight = () => (feed.pending?.() ?? []).filter((event) => !known.has(finalId(event)));

  function all(pending = inFlight()) {
    // Requests that start in the same millisecond must not swap places as they finish: ids count up from the start.
    const order = ({ id }: LogEvent) => parseInt(id.slice(id.lastIndexOf('-') + 1)) || 0;
    return [...known.values(), ...pending].sort((a, b) => a.timestamp - b.timestamp || order(a) - order(b));
  }

  function publish() {
    cancelTimers();
    if (store.state.paused) return;
    const pending = inFlight();
    show(all(pending));
    if (pending.length) tick = setTimeout(publish, PENDING_TICK_MS);
  }

  function add(event: LogEvent) {
    const key = finalId(event);
    // A report may hold a request twice: in flight, and finished.
    if (key === event.id || !known.has(key)) known.set(key, event);
  }

  function arrived(event?: LogEvent) {
    if (event) add(event);
    if (known.size > capacity) known.delete(known.keys().next().value!);
    if (!store.state.loading) batch ??= setTimeout(publish, BATCH_MS);
  }

  return {
    store,
    all,
    refresh: publish,
    async load() {
      unsubscribe ??= feed.subscribe?.(arrived);
      const target = known;
      const events = await feed.events();
      // It was stopped or cleared meanwhile.
      if (known !== target) return;
      events.forEach(add);
      capacity = Math.max(capacity, events.length);
      publish();
    },
    stop() {
      unsubscribe?.();
      unsubscribe = undefined;
      cancelTimers();
      known = new Map();
      store.set({ events: [], children: new Map(), loading: true, paused: false });
    },
    pause(paused) {
      store.set({ paused });
      publish();
    },
    remove(key) {
      removed.add(key);
      show(store.state.events);
    },
    clear() {
      known = new Map();
      if (!unsubscribe) return;
      show([]);
      publish();
    },
  };
}

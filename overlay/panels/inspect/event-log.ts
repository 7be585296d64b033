import { useOverlay } from '../../state/overlay-context.js';
import { createStore, useStore, type Store } from '../../state/store.js';
import type { ViewState } from '../../state/view-state.js';
import { isOverlay } from './dom-rows.js';

const MAX_LOGGED_EVENTS = 100;
/** These fire dozens of times a second, and would push out all others. */
const CONTINUOUS = /move$|over$|out$|rawupdate|^(scroll|wheel|mousewheel|drag|timeupdate|selectionchange)$/;
/** Events that have no `on…` property, at least on some devices. */
const UNLISTED = ['focusin', 'focusout', 'touchstart', 'touchend', 'compositionstart', 'compositionend'];

interface LoggedEvent {
  timestamp: number;
  event: Event;
}

interface EventLog {
  element: Element;
  store: Store<{ events: LoggedEvent[] }>;
  stop(): void;
}

const logs = new WeakMap<Store<ViewState>, EventLog>();

/** Listens until another element is inspected or the overlay is closed, whichever panel is showing. */
function startLog(view: Store<ViewState>, element: Element): EventLog {
  const store = createStore({ events: [] as LoggedEvent[] });
  const controller = new AbortController();
  const types = [...UNLISTED];
  for (const name in element)
    if (name.startsWith('on') && !CONTINUOUS.test(name.slice(2))) types.push(name.slice(2));
  function record(event: Event) {
    if (isOverlay(event.target as Node)) return;
    store.set({
      events: [{ timestamp: Date.now(), event }, ...store.state.events].slice(0, MAX_LOGGED_EVENTS),
    });
  }
  for (const type of types)
    element.addEventListener(type, record, { capture: true, passive: true, signal: controller.signal });
  const unsubscribe = view.subscribe(() => view.state.open || stop());
  function stop() {
    controller.abort();
    unsubscribe();
    logs.delete(view);
  }
  return { element, store, stop };
}

/** The events that have reached the element or its descendants since it was chosen, newest first. */
export function useEventLog(element: Element): LoggedEvent[] {
  const { view } = useOverlay();
  if (logs.get(view)?.element !== element) {
    logs.get(view)?.stop();
    logs.set(view, startLog(view, element));
  }
  return useStore(logs.get(view)!.store).events;
}

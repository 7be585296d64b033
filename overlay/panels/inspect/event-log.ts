import { useLayoutEffect, useState } from 'preact/hooks';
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

/** The events that have reached the element or its descendants since it was chosen, newest first. */
export function useEventLog(element: Element): LoggedEvent[] {
  const [log, setLog] = useState<LoggedEvent[]>([]);
  useLayoutEffect(() => {
    const controller = new AbortController();
    const types = [...UNLISTED];
    for (const name in element)
      if (name.startsWith('on') && !CONTINUOUS.test(name.slice(2))) types.push(name.slice(2));
    function record(event: Event) {
      if (isOverlay(event.target as Node)) return;
      setLog((earlier) => [{ timestamp: Date.now(), event }, ...earlier].slice(0, MAX_LOGGED_EVENTS));
    }
    for (const type of types)
      element.addEventListener(type, record, { capture: true, passive: true, signal: controller.signal });
    setLog([]);
    return () => controller.abort();
  }, [element]);
  return log;
}

import type { RefObject } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';

/** At its very end a list would follow new rows, and carry off what was opened. */
const SHORT_OF_END_PX = 3;

/** Scrolls until the element is in view, or fills half of its list. */
function reveal(element: Element | null): void {
  const scroller = element?.closest<HTMLElement>('.list,.scroll');
  if (!element || !scroller) return;
  const { top, bottom } = element.getBoundingClientRect();
  const visible = scroller.getBoundingClientRect();
  const hidden = Math.min(bottom, top + visible.height / 2) - visible.bottom - SHORT_OF_END_PX;
  // The dock is scaled on a zoomed page.
  if (hidden > 0) scroller.scrollTop += Math.floor((hidden * scroller.offsetHeight) / visible.height);
}

/** A ref for content that opens below its heading, which at the end of a list would be out of sight. */
export function useRevealOnOpen(isOpen: boolean): RefObject<HTMLDivElement | null> {
  const content = useRef<HTMLDivElement>(null);
  const wasOpen = useRef(isOpen);
  useLayoutEffect(() => {
    // A virtual list sets its own scroll position later in this redraw.
    if (isOpen && !wasOpen.current) void Promise.resolve().then(() => reveal(content.current));
    wasOpen.current = isOpen;
  }, [isOpen]);
  return content;
}

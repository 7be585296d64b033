// Scrolling and hovering are not recorded as steps, but an element may appear only after them.

const OPENER = '[aria-haspopup]:not([aria-expanded=true]),nav li,nav button';

/** Scrolls the page, and each pane in it, down by so many of its own heights. */
export function scrollOn(screens: number): void {
  scrollBy({ top: screens * innerHeight, behavior: 'instant' });
  for (const pane of document.querySelectorAll('body,body *')) {
    if (pane.scrollHeight > pane.clientHeight && /auto|scroll/.test(getComputedStyle(pane).overflowY))
      pane.scrollBy({ top: screens * pane.clientHeight, behavior: 'instant' });
  }
}

/** An element that may open a menu on hover. Each `attempt` gives the next one. */
export function menuOpener(attempt: number): Element | undefined {
  const openers = [...document.querySelectorAll(OPENER)].filter((one) => one.getClientRects().length);
  return openers[attempt % openers.length];
}

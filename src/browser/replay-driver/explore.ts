// What a user does without its being a step, to bring something onto the page.

const OPENER = '[aria-haspopup]:not([aria-expanded=true]),nav li,nav button';

/** Scrolls the page, and each pane in it, down by so many of its own heights. */
export function scrollOn(screens: number): void {
  scrollBy({ top: screens * innerHeight, behavior: 'instant' });
  for (const pane of document.querySelectorAll('body,body *')) {
    if (pane.scrollHeight > pane.clientHeight && /auto|scroll/.test(getComputedStyle(pane).overflowY))
      pane.scrollBy({ top: screens * pane.clientHeight, behavior: 'instant' });
  }
}

/** One of the elements that may draw a menu when the pointer is over them; another for each `turn`. */
export function menuOpener(turn: number): Element | undefined {
  const openers = [...document.querySelectorAll(OPENER)].filter((one) => one.getClientRects().length);
  return openers[turn % openers.length];
}

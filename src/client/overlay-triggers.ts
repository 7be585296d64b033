import type { Page } from '../page/page.js';
import { matchesShortcut } from '../page/shortcut.js';

const HOLD_FINGERS = 3;
const HOLD_MS = 1000;

export function onShortcut(page: Page, shortcut: string, toggle: () => unknown): void {
  page.listen('keydown', (event: KeyboardEvent) => {
    if (!matchesShortcut(shortcut, event)) return;
    event.preventDefault();
    return event.repeat ? undefined : toggle();
  });
}

/** The ways in for a device without a keyboard: `#glowbug` in the address, and three fingers held down. */
export function onGesture(page: Page, open: () => unknown): void {
  const openByFragment = () => (location.hash === '#glowbug' ? open() : undefined);
  page.listen('hashchange', openByFragment);
  openByFragment();

  // A touch listener makes Chromium paint again, so only a touch screen gets them.
  if (!navigator.maxTouchPoints) return;
  let latest: TouchEvent | undefined;
  function touched(event: TouchEvent): void {
    latest = event;
    if (event.touches.length === HOLD_FINGERS)
      page.later(() => (latest === event ? open() : undefined), HOLD_MS);
  }
  for (const type of ['touchstart', 'touchend', 'touchcancel']) page.listen(type, touched);
}

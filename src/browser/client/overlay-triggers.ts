import type { EffectScope } from '../platform/effect-scope.js';
import { matchesShortcut } from '../platform/shortcut.js';

const HOLD_FINGERS = 3;
const HOLD_MS = 1000;

export function onShortcut(scope: EffectScope, shortcut: string, toggle: () => unknown): void {
  scope.listen('keydown', (event: KeyboardEvent) => {
    if (!matchesShortcut(shortcut, event)) return;
    event.preventDefault();
    return event.repeat ? undefined : toggle();
  });
}

/** The ways in for a device without a keyboard: `#glowbug` in the address, and three fingers held down. */
export function onGesture(scope: EffectScope, open: () => unknown): void {
  const openByFragment = () => (location.hash === '#glowbug' ? open() : undefined);
  scope.listen('hashchange', openByFragment);
  openByFragment();

  // A touch listener makes Chromium paint again, so only a touch screen gets them.
  if (!navigator.maxTouchPoints) return;
  let latest: TouchEvent | undefined;
  function touched(event: TouchEvent): void {
    latest = event;
    if (event.touches.length === HOLD_FINGERS)
      scope.setTimeout(() => (latest === event ? open() : undefined), HOLD_MS);
  }
  for (const type of ['touchstart', 'touchend', 'touchcancel']) scope.listen(type, touched);
}

import { addListener, removeListener, type Listening } from './listeners.js';
import type { Page } from './page.js';

/**
 * Runs `action` as the page is left, after the page's own `pagehide` and `visibilitychange` listeners, so that the page
 * has the first claim on the quotas for beacons and storage. Returns a function that runs it again if that moment has
 * passed, for what is logged later still.
 */
export function atLastMoment(page: Page, action: () => void): () => void {
  let hasPassed = false;

  function run(): void {
    if (!page.leaving) return;
    hasPassed = true;
    page.guard(action);
  }

  // Engines fire the two events in either order, and the later one finds the page both leaving and hidden.
  function runIfHidden(): void {
    if (document.hidden) run();
  }
  const last = (type: string): Listening => ({
    target: globalThis,
    type,
    listener: runIfHidden,
    capture: false,
  });
  const lastListeners = [last('pagehide'), last('visibilitychange')];

  /** Each event is the time to get behind all that the page has added for the other. */
  function getBehind({ type }: { type: string }): void {
    for (const listening of lastListeners) {
      if (listening.type !== type) removeListener(listening);
      addListener(listening);
    }
  }
  lastListeners.forEach(addListener);
  page.listen('visibilitychange', getBehind);
  page.listen('pagehide', (event) => {
    hasPassed = false;
    getBehind(event);
    // A page that only pretends to leave, as its tests may, goes on running timers.
    page.later(() => (hasPassed ? undefined : run()), 0);
  });
  page.onStop(() => lastListeners.forEach(removeListener));

  return () => {
    if (hasPassed) run();
  };
}

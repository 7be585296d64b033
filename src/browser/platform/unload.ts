import { addListener, removeListener, type Listening } from './listeners.js';
import type { EffectScope } from './effect-scope.js';

/**
 * Runs `action` as the page is left, after the page's own `pagehide` and `visibilitychange` listeners, so that the page
 * gets first use of the quotas for beacons and storage. Returns a function that runs it again if that moment has
 * passed, for what is logged later still.
 */
export function afterUnloadListeners(scope: EffectScope, action: () => void): () => void {
  let hasPassed = false;

  function run(): void {
    if (!scope.isUnloading) return;
    hasPassed = true;
    scope.guard(action);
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

  /** Re-registers on each of the two events, so that our listener for the other one runs after the page's. */
  function moveToEnd({ type }: { type: string }): void {
    for (const listening of lastListeners) {
      if (listening.type !== type) removeListener(listening);
      addListener(listening);
    }
  }
  lastListeners.forEach(addListener);
  scope.listen('visibilitychange', moveToEnd);
  scope.listen('pagehide', (event) => {
    hasPassed = false;
    moveToEnd(event);
    // A page that only pretends to leave, as its tests may, goes on running timers.
    scope.setTimeout(() => (hasPassed ? undefined : run()), 0);
  });
  scope.onStop(() => lastListeners.forEach(removeListener));

  return () => {
    if (hasPassed) run();
  };
}

import { randomId } from '../../core/log/ids.js';
import { createUnloadBuffer } from './unload-buffer.js';
import { afterUnloadListeners } from './unload.js';
import type { EffectScope } from './effect-scope.js';
import { pageNavigation } from './navigation-api.js';

const ID_LENGTH = 13;

/** The key of a tab's first history entry outlasts a crash, though not a long history. */
export function newTabId(): string {
  // eslint-disable-next-line no-restricted-syntax -- not an array
  return pageNavigation()?.entries()[0]?.key.slice(0, ID_LENGTH) || randomId();
}

/**
 * The id that this tab's last page load handed on, or a new one. It is in sessionStorage only between two page loads,
 * so a tab that is opened from this one, and gets a copy of that storage, does not get the id.
 */
export function lastingTabId(scope: EffectScope): string {
  const unloadBuffer = createUnloadBuffer(
    scope,
    globalThis.top === globalThis.window ? 'glowbug.tab.1' : 'glowbug.frame.1',
  );
  const [handedOn] = unloadBuffer.take();
  const id = typeof handedOn === 'string' ? handedOn : newTabId();
  afterUnloadListeners(scope, () => unloadBuffer.add([id]));
  scope.listen('pageshow', (event: PageTransitionEvent) =>
    event.persisted ? unloadBuffer.take() : undefined,
  );
  return id;
}

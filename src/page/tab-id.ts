import { randomId } from '../log/ids.js';
import { createExitStash } from './exit-stash.js';
import { atLastMoment } from './last-moment.js';
import type { Page } from './page.js';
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
export function lastingTabId(page: Page): string {
  const stash = createExitStash(
    page,
    globalThis.top === globalThis.window ? 'glowbug.tab.1' : 'glowbug.frame.1',
  );
  const [handedOn] = stash.take();
  const id = typeof handedOn === 'string' ? handedOn : newTabId();
  atLastMoment(page, () => stash.add([id]));
  page.listen('pageshow', (event: PageTransitionEvent) => (event.persisted ? stash.take() : undefined));
  return id;
}

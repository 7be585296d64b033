// A stranger can send anyone a link that opens the overlay, and ask them to paste something into it. So outside
// development, whatever changes the page asks first, once in each browser.
import { isDevelopment } from '../../src/browser/platform/development.js';
import type { Store } from './store.js';
import type { ViewState } from './view-state.js';

/** Runs `change` now, or once the person has allowed changes. If they do not, it is never run. */
export function withConsent(view: Store<ViewState>, change: () => unknown): void {
  if (isDevelopment() || view.state.allowsChanges) change();
  else view.set({ awaitingConsent: change });
}

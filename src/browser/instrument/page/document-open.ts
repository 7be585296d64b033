import { restoreListeners, type EffectScope } from '../../platform/effect-scope.js';
import { watchCalls } from '../patch.js';

/** `document.open()` empties the page and drops every listener, but keeps the window, and with it the recorder. */
export function surviveDocumentOpen(scope: EffectScope): void {
  if (!globalThis.document) return;
  watchCalls(scope, document, 'open', restoreListeners);
  // A `document.write()` after the page has loaded opens it too, without that call.
  const observer = new MutationObserver(() => scope.guard(restoreListeners));
  observer.observe(document, { childList: true });
  scope.onStop(() => observer.disconnect());
}

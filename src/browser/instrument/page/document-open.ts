import { restoreListeners, type EffectScope } from '../../platform/effect-scope.js';
import { watchCalls } from '../patch.js';
import type { Emit } from '../raw-event.js';

/** `document.open()` empties the page and drops every listener, but keeps the window, and with it the recorder. */
export function surviveDocumentOpen(scope: EffectScope, emit: Emit): void {
  if (!globalThis.document) return;

  function reopened(): void {
    restoreListeners();
    // Behind the loader, the rest of Glowbug keeps a list of its own.
    emit({ type: 'document-open' });
  }

  watchCalls(scope, document, 'open', reopened);
  // A `document.write()` after the page has loaded opens it too, without that call.
  const observer = new MutationObserver(() => scope.guard(reopened));
  observer.observe(document, { childList: true });
  scope.onStop(() => observer.disconnect());
}

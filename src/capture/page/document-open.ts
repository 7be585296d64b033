import { restoreListeners, type Page } from '../../page/page.js';
import { watchCalls } from '../patch.js';

/** `document.open()` empties the page and drops every listener, but keeps the window, and with it the recorder. */
export function surviveDocumentOpen(page: Page): void {
  if (!globalThis.document) return;
  watchCalls(page, document, 'open', restoreListeners);
  // A `document.write()` after the page has loaded opens it too, without that call.
  const observer = new MutationObserver(() => page.guard(restoreListeners));
  observer.observe(document, { childList: true });
  page.onStop(() => observer.disconnect());
}

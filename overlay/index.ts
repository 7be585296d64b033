import { h, render } from 'preact';
import type { Overlay, OverlayHost } from '../src/page/overlay-host.js';
import { fenceEvents } from './dock/event-fence.js';
import { OverlayRoot } from './dock/overlay-root.js';
import { keepPreferences, loadPreferences } from './dock/preferences.js';
import { focusedElement, keepOnTop } from './dock/top-layer.js';
import { forgetRecord } from './record/record-actions.js';
import { createRuleBook } from './panels/rules/rule-book.js';
import { createStore } from './widgets/store.js';
import { DOCK_CSS } from './styles/dock.js';
import { INSPECT_CSS } from './styles/inspect.js';
import { createStyledRoot } from './styles/styled-root.js';
import { createTimeline } from './record/timeline.js';
import type { Page } from './dock/tools.js';
import { INITIAL_VIEW, type ViewState } from './dock/view-state.js';

/** Applies the tab's rules at once. The element is in the page only while there is something to show. */
export function mountOverlay(host: OverlayHost): Overlay {
  const view = createStore<ViewState>({
    ...INITIAL_VIEW,
    ...loadPreferences(),
    errorCount: host.errorCount(),
  });
  const page: Page = {
    host,
    rules: createRuleBook(host),
    timeline: createTimeline(host, view.state.removed),
  };
  const element = document.createElement('glowbug-overlay');
  const root = createStyledRoot(element, DOCK_CSS + INSPECT_CSS);
  let detach: (() => void)[] | undefined;
  let loaded = Promise.resolve();
  let focusedBefore: Element | null = null;
  let destroyed = false;

  function attachIfNeeded() {
    const { open, errorCount } = view.state;
    const needed =
      !destroyed && (open || page.rules.store.state.active.length > 0 || (errorCount > 0 && host.badge()));
    element.toggleAttribute('data-open', open);
    if (needed) {
      // In this order, so that the first sees focus events before the second hides them.
      detach ??= [keepOnTop(element), fenceEvents(element)];
    } else {
      detach?.forEach((undo) => undo());
      detach = undefined;
    }
  }

  async function open(panel = view.state.panel) {
    if (destroyed) return;
    const wasOpen = view.state.open;
    if (!wasOpen) {
      focusedBefore = focusedElement();
      loaded = page.timeline.load();
    }
    view.set({ open: true, panel });
    // Preact draws in a microtask.
    await Promise.resolve();
    if (!wasOpen)
      (root.querySelector<HTMLElement>('.list') ?? root.querySelector<HTMLElement>('.dock'))?.focus({
        preventScroll: true,
      });
    await loaded;
  }

  function close() {
    if (root.activeElement) (focusedBefore as HTMLElement | null)?.focus?.({ preventScroll: true });
    focusedBefore = null;
    page.timeline.stop();
    view.set({ open: false, picking: false, reporting: false, highlighted: undefined, notice: undefined });
  }

  /** Other tabs' events reach this one only through the store. */
  function catchUp() {
    if (view.state.open && !document.hidden) void page.timeline.load();
  }

  const unsubscribe = host.subscribe(() => {
    const errorCount = host.errorCount();
    if (errorCount !== view.state.errorCount) view.set({ errorCount });
  });
  document.addEventListener('visibilitychange', catchUp);
  keepPreferences(view);
  view.subscribe(attachIfNeeded);
  page.rules.store.subscribe(attachIfNeeded);
  attachIfNeeded();
  render(h(OverlayRoot, { view, page, onOpen: (panel) => void open(panel), onClose: close }), root);

  return {
    open: () => open(),
    close,
    toggle: () => (view.state.open ? close() : void open()),
    cleared: () => forgetRecord(page, view),
    destroy() {
      destroyed = true;
      close();
      unsubscribe();
      document.removeEventListener('visibilitychange', catchUp);
      host.intercept();
      render(null, root);
    },
  };
}

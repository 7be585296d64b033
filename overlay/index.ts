import { h, render } from 'preact';
import type { Overlay, OverlayHost } from '../src/browser/platform/overlay-host.js';
import { fenceEvents } from './app/event-fence.js';
import { OverlayRoot } from './app/overlay-root.js';
import { keepPreferences, loadPreferences } from './state/preferences.js';
import { focusedElement, keepOnTop } from './app/top-layer.js';
import { addScrollRoom } from './app/scroll-room.js';
import { followVisualViewport } from './app/visual-viewport.js';
import { forgetKeptState } from './state/kept-state.js';
import { forgetRecord } from './state/record/record-actions.js';
import { createRuleStore } from './state/rules/rule-store.js';
import { createStore } from './state/store.js';
import { DOCK_CSS } from './app/styles.js';
import { INSPECT_CSS } from './panels/inspect/styles.js';
import { createStyledRoot } from './app/styled-root.js';
import { createTimeline } from './state/record/timeline.js';
import type { LivePage } from './state/overlay-context.js';
import { INITIAL_VIEW, type ViewState } from './state/view-state.js';
import { RULES_CSS } from './panels/rules/styles.js';
import { createResources } from './state/record/resources.js';
import { STORAGE_CSS } from './panels/storage/styles.js';

/** Applies the tab's rules at once. The element is in the page only while there is something to show. */
export function mountOverlay(host: OverlayHost): Overlay {
  const view = createStore<ViewState>({
    ...INITIAL_VIEW,
    ...loadPreferences(),
    errorCount: host.errorCount(),
  });
  const page: LivePage = {
    host,
    rules: createRuleStore(host),
    resources: createResources(host),
    timeline: createTimeline(host, view.state.removed),
  };
  const element = document.createElement('glowbug-overlay');
  const stage = createStyledRoot(element, [DOCK_CSS, INSPECT_CSS, STORAGE_CSS, RULES_CSS]);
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
      detach ??= [
        keepOnTop(element),
        fenceEvents(element),
        followVisualViewport(element),
        addScrollRoom(view),
      ];
    } else {
      leavePage();
    }
  }

  function leavePage() {
    detach?.forEach((undo) => undo());
    detach = undefined;
  }

  function draw() {
    attachIfNeeded();
    render(
      h(OverlayRoot, { view, page, onOpen: (panel) => void openIfAllowed(panel), onClose: close }),
      stage,
    );
  }

  /** `document.open()` takes the listeners from the window and from every node, the overlay's among them. */
  function startAfresh() {
    leavePage();
    render(null, stage);
    draw();
  }

  async function open(panel = view.state.panel) {
    if (destroyed) return;
    const wasOpen = view.state.open;
    if (!wasOpen) {
      focusedBefore = focusedElement();
      host.setOpen(true);
      page.resources.follow();
      loaded = page.timeline.load();
    }
    view.set({ open: true, panel });
    // Preact draws in a microtask.
    await Promise.resolve();
    if (!wasOpen)
      (stage.querySelector<HTMLElement>('.list') ?? stage.querySelector<HTMLElement>('.dock'))?.focus({
        preventScroll: true,
      });
    await loaded;
  }

  async function openIfAllowed(panel?: ViewState['panel']) {
    if (!(await host.mayOpen())) return;
    // The badge counts the page's errors, which an old filter or an imported file would hide.
    if (panel === 'Console') view.set({ consoleFilter: INITIAL_VIEW.consoleFilter, imported: undefined });
    await open(panel);
  }

  function close() {
    if (element.shadowRoot!.activeElement)
      (focusedBefore as HTMLElement | null)?.focus?.({ preventScroll: true });
    focusedBefore = null;
    host.setOpen(false);
    page.resources.stop();
    page.timeline.stop();
    view.set({
      open: false,
      picking: false,
      reporting: false,
      awaitingConsent: undefined,
      highlighted: undefined,
      notice: undefined,
    });
  }

  const unsubscribe = host.subscribe(() => {
    const errorCount = host.errorCount();
    if (errorCount !== view.state.errorCount) view.set({ errorCount });
  });
  const documentObserver = new MutationObserver(startAfresh);
  documentObserver.observe(document, { childList: true });
  keepPreferences(view);
  view.subscribe(attachIfNeeded);
  page.rules.store.subscribe(attachIfNeeded);
  draw();

  return {
    open: () => open(),
    close,
    cleared() {
      forgetRecord(page, view);
      // When a user leaves, the overlay is closed first, and their half-typed input must go too.
      if (!view.state.open) forgetKeptState(view);
    },
    destroy() {
      destroyed = true;
      close();
      unsubscribe();
      documentObserver.disconnect();
      page.rules.stop();
      render(null, stage);
    },
  };
}

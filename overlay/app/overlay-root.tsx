import { useLayoutEffect, useRef } from 'preact/hooks';
import { Highlight, Picker } from '../panels/inspect/picker.js';
import { useStore, type Store } from '../state/store.js';
import { Context, type LivePage } from '../state/overlay-context.js';
import { countOf } from '../platform/units.js';
import type { ViewState } from '../state/view-state.js';
import { Dock } from './dock.js';

interface OverlayRootProps {
  view: Store<ViewState>;
  page: LivePage;
  onOpen(panel: ViewState['panel']): void;
  onClose(): void;
}

/** The dock or, while it is closed, the error badge and the marker of active rules. */
export function OverlayRoot({ view, page, onOpen, onClose }: OverlayRootProps) {
  const { open, theme, errorCount, imported, picking, highlighted } = useStore(view);
  const activeRules = useStore(page.rules.store).active.length;
  const root = useRef<HTMLDivElement>(null);

  // When the control that had the focus is removed, the next key would go to the page.
  const shadow = root.current?.getRootNode() as ShadowRoot | undefined;
  const hadFocus = !!shadow?.activeElement;
  useLayoutEffect(() => {
    if (hadFocus && !shadow.activeElement) root.current!.querySelector<HTMLElement>('.dock')?.focus();
  });

  return (
    <Context.Provider value={{ view, page, timeline: imported?.timeline ?? page.timeline }}>
      <div ref={root} class="root" data-theme={theme}>
        {open && highlighted?.isConnected && <Highlight element={highlighted} />}
        {open && picking && <Picker />}
        {open ? (
          <Dock page={page} onClose={onClose} />
        ) : (
          <section class="badges" aria-label="Glowbug">
            {activeRules > 0 && (
              <button type="button" class="warn" onClick={() => onOpen('Rules')}>
                {countOf(activeRules, 'rule')} active
              </button>
            )}
            {errorCount > 0 && page.host.badge() && (
              <button type="button" class="error" onClick={() => onOpen('Console')}>
                {countOf(errorCount, 'error')}
              </button>
            )}
          </section>
        )}
      </div>
    </Context.Provider>
  );
}

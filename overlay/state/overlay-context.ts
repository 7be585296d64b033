import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { OverlayHost } from '../../src/browser/platform/overlay-host.js';
import type { RuleStore } from './rules/rule-store.js';
import type { Store } from './store.js';
import type { Timeline } from './record/timeline.js';
import type { ViewState } from './view-state.js';
import type { Resources } from './record/resources.js';

/** What every panel works with. */
export interface OverlayContext {
  view: Store<ViewState>;
  /** The events on show: an imported file's while one is open. */
  timeline: Timeline;
  /** The page and its recorder. The read-only viewer has none. */
  page?: LivePage;
}

export interface LivePage {
  host: OverlayHost;
  rules: RuleStore;
  resources: Resources;
  /** The recorder's events, also while a file is on show. */
  timeline: Timeline;
}

export const Context = createContext<OverlayContext | undefined>(undefined);

export function useOverlay(): OverlayContext {
  const overlay = useContext(Context);
  if (!overlay) throw new Error('A panel was drawn outside the overlay and the viewer.');
  return overlay;
}

export function notify(view: Store<ViewState>, text: string, isError = false): void {
  view.set({ notice: { text, isError } });
}

/** Shows a notice with one button, such as Undo. */
export function offer(view: Store<ViewState>, text: string, label: string, run: () => unknown): void {
  view.set({ notice: { text, isError: false, action: { label, run } } });
}

/** The element that the Inspect panel shows, and that `$0` names. */
export const inspectedElement = (view: Store<ViewState>): Element =>
  view.state.inspected ?? document.body ?? document.documentElement;

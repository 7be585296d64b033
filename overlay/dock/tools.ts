import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { OverlayHost } from '../../src/page/overlay-host.js';
import type { RuleBook } from '../panels/rules/rule-book.js';
import type { Store } from '../widgets/store.js';
import type { Timeline } from '../record/timeline.js';
import type { ViewState } from './view-state.js';
import type { Resources } from '../record/resources.js';

/** What every panel works with. */
export interface Tools {
  view: Store<ViewState>;
  /** The events on show: an imported file's while one is open. */
  timeline: Timeline;
  /** The page and its recorder. The read-only viewer has none. */
  page?: Page;
}

export interface Page {
  host: OverlayHost;
  rules: RuleBook;
  resources: Resources;
  /** The recorder's events, also while a file is on show. */
  timeline: Timeline;
}

export const ToolsContext = createContext<Tools | undefined>(undefined);

export function useTools(): Tools {
  const tools = useContext(ToolsContext);
  if (!tools) throw new Error('A panel was drawn outside the overlay and the viewer.');
  return tools;
}

export function notify(view: Store<ViewState>, text: string, isError = false): void {
  view.set({ notice: { text, isError } });
}

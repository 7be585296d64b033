import { download } from '../../platform/download.js';
import type { Store } from '../store.js';
import { createTimeline } from './timeline.js';
import { notify, offer, type LivePage, type OverlayContext } from '../overlay-context.js';
import { NO_REQUEST_FILTER, type ViewState } from '../view-state.js';

/** The store cannot delete one event, so this many removed rows are remembered instead. */
const MAX_REMOVED_ROWS = 1000;

export function forgetRecord({ timeline, resources }: LivePage, view: Store<ViewState>): void {
  timeline.clear();
  resources.clear();
  view.set({ selected: undefined, commands: [], removed: [], errorCount: 0 });
}

/** Asks first, because the stored record of every tab cannot be brought back. */
export function clearRecord(page: LivePage, view: Store<ViewState>): void {
  offer(view, 'This deletes the record of every tab, and cannot be undone.', 'Delete record', async () => {
    await page.host.clear();
    forgetRecord(page, view);
  });
}

export function removeRequest({ timeline, page, view }: OverlayContext, key: string): void {
  const resources = page?.resources.store;
  if (resources?.state.events.some(({ id }) => id === key))
    return resources.set({ events: resources.state.events.filter(({ id }) => id !== key) });
  timeline.remove(key);
  if (timeline === page?.timeline)
    view.set({ removed: [...view.state.removed, key].slice(-MAX_REMOVED_ROWS) });
}

export async function exportHar({ timeline, view }: OverlayContext): Promise<void> {
  const stamp = new Date().toISOString().slice(0, 19).replaceAll(':', '-');
  try {
    const { toHarInSlices } = await import('../../../src/core/formats/har/har-export.js');
    download(`glowbug-${stamp}.har`, JSON.stringify(await toHarInSlices(timeline.all()), null, 2));
  } catch (error) {
    notify(view, `Cannot export: ${(error as Error).message}`, true);
  }
}

/** Shows a file's events in place of the recorder's, or says why it cannot. */
export async function importFile(view: Store<ViewState>, file: File): Promise<void> {
  notify(view, `Reading ${file.name}…`);
  try {
    const { readFile } = await import('./read-file.js');
    const imported = await readFile(file);
    const timeline = createTimeline({ events: () => Promise.resolve(imported.events) });
    await timeline.load();
    view.set({
      imported: { ...imported, timeline },
      panel: imported.events.length && !imported.events.some((event) => event.http) ? 'Console' : 'Network',
      requestFilter: NO_REQUEST_FILTER,
      selected: undefined,
      notice: undefined,
    });
  } catch (error) {
    notify(view, (error as Error).message, true);
  }
}

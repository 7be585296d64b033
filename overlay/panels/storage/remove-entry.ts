import { notify, offer } from '../../state/overlay-context.js';
import type { Store } from '../../state/store.js';
import type { ViewState } from '../../state/view-state.js';
import type { Area, Entry } from './areas.js';

/** Deletes an entry, and offers to put it back. */
export async function removeEntry(view: Store<ViewState>, area: Area, entry: Entry): Promise<void> {
  const restore = await area.remove(entry);
  offer(view, `Deleted ${entry.name}.`, 'Undo', () => {
    try {
      restore();
    } catch (error) {
      notify(view, (error as Error).message, true);
    }
  });
}

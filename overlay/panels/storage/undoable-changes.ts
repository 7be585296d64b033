import { notify, offer } from '../../state/overlay-context.js';
import type { Store } from '../../state/store.js';
import type { ViewState } from '../../state/view-state.js';
import type { Area, Entry } from './areas.js';

function offerUndo(view: Store<ViewState>, done: string, undo: () => unknown): void {
  offer(view, done, 'Undo', async () => {
    try {
      await undo();
    } catch (error) {
      notify(view, (error as Error).message, true);
    }
  });
}

/** Deletes an entry, and offers to put it back. */
export async function removeEntry(view: Store<ViewState>, area: Area, entry: Entry): Promise<void> {
  offerUndo(view, `Deleted ${entry.name}.`, await area.remove(entry));
}

/** Stores an entry and, if it replaces another, offers to put that back. */
export async function saveEntry(
  view: Store<ViewState>,
  area: Area,
  entry: Entry,
  replaced?: Entry,
): Promise<void> {
  await area.save(entry, replaced);
  if (replaced) offerUndo(view, `Changed ${replaced.name}.`, () => area.save(replaced, entry));
}

import { useRef } from 'preact/hooks';
import { cutText } from '../../../src/core/log/text.js';
import { useKeptState } from '../../state/kept-state.js';
import { removeEntry } from './undoable-changes.js';
import { withConsent } from '../../state/consent.js';
import { notify, useOverlay } from '../../state/overlay-context.js';
import { compileQuery } from '../../state/record/search.js';
import { SearchBox } from '../../widgets/fields.js';
import { usePolling } from '../../state/store.js';
import { countOf } from '../../platform/units.js';
import { VirtualList } from '../../widgets/virtual-list.js';
import type { Area, Entry } from './areas.js';
import { EntryForm } from './entry-form.js';

/** A page is not told of its own changes to storage. */
const REFRESH_MS = 1000;
const MAX_PREVIEW_LENGTH = 300;

type Row = Entry & { key: string };

/** Cookies of different paths may share a name. */
function withKeys(entries: Entry[]): Row[] {
  const counts = new Map<string, number>();
  return entries.map((entry) => {
    const count = counts.get(entry.name) ?? 0;
    counts.set(entry.name, count + 1);
    return { ...entry, key: `${count} ${entry.name}` };
  });
}

export function AreaView({ area, note }: { area: Area; note?: string }) {
  const { view } = useOverlay();
  const { storageTab } = view.state;
  const refresh = usePolling(REFRESH_MS);
  const [query, setQuery] = useKeptState(`${storageTab} filter`, '');
  const [cursor, setCursor] = useKeptState<string | undefined>(`${storageTab} cursor`, undefined);
  const [edited, setEdited] = useKeptState<Row | 'new' | undefined>(`${storageTab} edited`, undefined);
  const panel = useRef<HTMLDivElement>(null);
  const all = withKeys(area.list());
  const matches = compileQuery(query);
  const rows = all.filter(({ name, value }) => matches([name, value]));

  function edit(row: Row) {
    setCursor(row.key);
    setEdited(row);
  }

  function closeForm() {
    setEdited(undefined);
    // On a narrow screen the list is hidden until the redraw.
    requestAnimationFrame(() => panel.current?.querySelector<HTMLElement>('.list')?.focus());
  }

  async function remove(row: Row) {
    const index = rows.indexOf(row);
    try {
      await removeEntry(view, area, row);
      setCursor((rows[index + 1] ?? rows[index - 1])?.key);
    } catch (error) {
      notify(view, (error as Error).message, true);
    }
    refresh();
  }

  function onKey(key: string, row: Row) {
    if (key === 'Enter' || key === ' ') edit(row);
    else if (key === 'Delete') withConsent(view, () => remove(row));
    else return false;
    return true;
  }

  return (
    <div ref={panel} class={`column ${edited ? 'has-details' : ''}`}>
      <div class="bar filters">
        <SearchBox label="Filter entries" value={query} onChange={setQuery} />
        <button type="button" onClick={() => setEdited('new')}>
          Add
        </button>
        <span class="grow when-wide" />
        <span class="dim tally when-wide">{countOf(all.length, 'item')}</span>
      </div>
      <div class="split">
        <div class="column stored">
          <VirtualList
            role="grid"
            label="Entries"
            items={rows}
            keyOf={(row) => row.key}
            active={cursor}
            onActivate={(row) => setCursor(row.key)}
            onKey={onKey}
          >
            {(row, attributes) => (
              <div
                key={row.key}
                role="row"
                class="stored-row data"
                aria-selected={row.key === cursor}
                onClick={() => edit(row)}
                {...attributes}
              >
                <span role="gridcell" class="key">
                  {cutText(row.name, MAX_PREVIEW_LENGTH)}
                </span>
                <span role="gridcell">{cutText(row.value, MAX_PREVIEW_LENGTH)}</span>
              </div>
            )}
          </VirtualList>
          {!rows.length && (
            <p class="hint empty">
              {all.length ? 'No entry matches the filter.' : 'Nothing is stored here.'}
            </p>
          )}
          {note && <p class="note foot">{note}</p>}
        </div>
        {edited === 'new' && <EntryForm area={area} onDone={closeForm} />}
        {typeof edited === 'object' && (
          <EntryForm key={edited.key} area={area} entry={edited} onDone={closeForm} />
        )}
      </div>
    </div>
  );
}

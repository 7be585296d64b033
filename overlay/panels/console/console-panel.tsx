import type { ComponentType } from 'preact';
import { useMemo } from 'preact/hooks';
import type { LogEvent } from '../../../src/core/log/event.js';
import { finalId } from '../../../src/core/log/order.js';
import { DEBUG, ERR, INFO, NOTICE, WARN } from '../../../src/core/log/priorities.js';
import { useSearch } from '../../state/record/search.js';
import { useStore } from '../../state/store.js';
import { useOverlay } from '../../state/overlay-context.js';
import { NO_REQUEST_FILTER } from '../../state/view-state.js';
import { Select, type Choice } from '../../widgets/fields.js';
import { FilterBar } from '../../widgets/filter-bar.js';
import { VirtualList } from '../../widgets/virtual-list.js';
import { useKeptState } from '../../state/kept-state.js';
import { DisclosurePath } from '../../widgets/disclosure.js';
import { eventTexts, isListed, toEntries, type Entry } from './console-entries.js';
import { CommandView, EventView, headline } from './entry-view.js';

const PRIORITIES: Choice[] = [
  [`${DEBUG}`, 'Any priority'],
  [`${INFO}`, 'Info and above'],
  [`${NOTICE}`, 'Notices and above'],
  [`${WARN}`, 'Warnings and above'],
  [`${ERR}`, 'Errors'],
];

/** The read-only viewer gives no `CommandLine`, and so does not bundle its parser. */
export function ConsolePanel({ CommandLine }: { CommandLine?: ComponentType<{ onRun(key: string): void }> }) {
  const { view, timeline, page } = useOverlay();
  const { consoleFilter: filter, commands } = view.state;
  const { events, loading } = useStore(timeline.store);
  const [cursor, setCursor] = useKeptState<string | undefined>('console cursor', undefined);
  const [expanded, setExpanded] = useKeptState<string[]>('console expanded', []);
  const isLive = timeline === page?.timeline;

  const sources = useMemo(
    () => [...new Set([filter.source, ...events.map((event) => event.source)])].filter(Boolean).sort(),
    [events],
  );
  const listed = useMemo(() => events.filter((event) => isListed(event, filter)), [events, filter]);
  const { found, searching } = useSearch(listed, filter.text, (event) => [
    headline(event),
    ...eventTexts(event),
  ]);
  const entries = useMemo(() => toEntries(found, isLive ? commands : []), [found, commands]);

  const setFilter = (changes: Partial<typeof filter>) =>
    view.set({ consoleFilter: { ...filter, ...changes } });

  function expand({ key }: Entry, open = !expanded.includes(key)) {
    setCursor(key);
    setExpanded([...expanded.filter((other) => other !== key), ...(open ? [key] : [])]);
  }

  function onKey(key: string, entry: Entry) {
    if (key === 'Enter' || key === ' ') expand(entry);
    else if (key === 'ArrowRight' || key === 'ArrowLeft') expand(entry, key === 'ArrowRight');
    else return false;
    return true;
  }

  function requestOpener(event: LogEvent) {
    const selected = event.http ? finalId(event) : event.parentId;
    const detailTab = event.server ? 'Server' : event.frame ? 'Messages' : view.state.detailTab;
    return selected
      ? () => view.set({ panel: 'Network', selected, detailTab, requestFilter: NO_REQUEST_FILTER })
      : undefined;
  }

  return (
    <>
      <FilterBar
        label="Filter events"
        text={filter.text}
        onText={(text) => setFilter({ text })}
        narrowed={filter.priority < DEBUG || !!filter.source}
        choices={
          <>
            <Select
              label="Priority"
              value={`${filter.priority}`}
              onChange={(value) => setFilter({ priority: Number(value) })}
              choices={PRIORITIES}
            />
            <Select
              label="Source"
              value={filter.source}
              onChange={(source) => setFilter({ source })}
              choices={[['', 'Any source'], ...sources]}
            />
          </>
        }
      />
      <div class="column">
        <VirtualList
          role="grid"
          label="Events"
          items={entries}
          keyOf={(entry) => entry.key}
          active={cursor}
          onActivate={(entry) => setCursor(entry.key)}
          onKey={onKey}
          follow
        >
          {(entry, attributes) => (
            <div key={entry.key} role="row" {...attributes}>
              <DisclosurePath.Provider value={entry.key}>
                {'event' in entry ? (
                  <EventView
                    event={entry.event}
                    count={entry.count}
                    expanded={expanded.includes(entry.key)}
                    onToggle={() => expand(entry)}
                    onShowRequest={requestOpener(entry.event)}
                  />
                ) : (
                  <CommandView command={entry} />
                )}
              </DisclosurePath.Provider>
            </div>
          )}
        </VirtualList>
        {!entries.length && !loading && !searching && (
          <p class="hint empty">
            {events.length ? 'No event matches the filters.' : 'Nothing has been logged.'}
          </p>
        )}
      </div>
      {isLive && CommandLine && <CommandLine onRun={setCursor} />}
    </>
  );
}

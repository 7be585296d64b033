import { useMemo, useRef, useState } from 'preact/hooks';
import type { LogEvent } from '../../../src/log/event.js';
import { finalId } from '../../../src/log/order.js';
import { exportHar, removeRequest } from '../../record/record-actions.js';
import { useSearch } from '../../record/search.js';
import { useStore } from '../../widgets/store.js';
import { useTools } from '../../dock/tools.js';
import { countOf } from '../../widgets/units.js';
import type { RequestFilter } from '../../dock/view-state.js';
import { Select, type Choice } from '../../widgets/fields.js';
import { FilterBar } from '../../widgets/filter-bar.js';
import { IconButton } from '../../widgets/icon-button.js';
import { VirtualList } from '../../widgets/virtual-list.js';
import { RequestDetails } from './request-details.js';
import { splitUrl, typeOf } from './request-facts.js';
import { hasRow, requestTexts } from './request-filter.js';
import { HeaderRow, PageLoadRow, RequestRow } from './request-row.js';
import { findBursts } from './waterfall.js';

const STATUSES: Choice[] = [
  ['problems', 'Problems'],
  '2xx',
  '3xx',
  '4xx',
  '5xx',
  'failed',
  'timeout',
  'aborted',
  'pending',
];
const TABS: Choice[] = [
  ['this', 'This tab'],
  ['other', 'Other tabs'],
];

/** One pass for all that the bar and the rows need to know of the whole record. */
function survey(events: LogEvent[]) {
  const methods = new Set<string>();
  const types = new Set<string>();
  let firstUrl: string | undefined;
  let total = 0;
  for (const { http } of events) {
    if (!http) continue;
    methods.add(http.method);
    types.add(http.api).add(typeOf(http));
    firstUrl ??= http.url;
    total++;
  }
  return { methods, types, total, firstOrigin: splitUrl(firstUrl ?? '').origin, bursts: findBursts(events) };
}

export function NetworkPanel() {
  const tools = useTools();
  const { view, timeline, page } = tools;
  const { requestFilter: filter, selected } = view.state;
  const { events, children, loading } = useStore(timeline.store);
  const [cursor, setCursor] = useState(selected);
  const panel = useRef<HTMLDivElement>(null);
  const isLive = timeline === page?.timeline;

  const { methods, types, total, firstOrigin, bursts } = useMemo(() => survey(events), [events]);
  const candidates = useMemo(
    () => events.filter((event) => hasRow(event, filter, page?.host.tab)),
    [events, filter],
  );
  const { found: rows, searching } = useSearch(candidates, filter.text, requestTexts);
  const shown = rows.filter((event) => event.http).length;
  const opened = selected === undefined ? undefined : events.find((event) => finalId(event) === selected);

  const setFilter = (name: keyof RequestFilter) => (value: string) =>
    view.set({ requestFilter: { ...filter, [name]: value } });
  const choice = (name: keyof RequestFilter, label: string, all: string, choices: Choice[]) => (
    <Select label={label} value={filter[name]} onChange={setFilter(name)} choices={[['', all], ...choices]} />
  );
  // The chosen value stays on offer after the last request that had it is gone.
  const seen = (values: Set<string>, chosen: string) =>
    [...new Set([...values, chosen])].filter(Boolean).sort();

  function moveTo(event: LogEvent | undefined, open = !!opened) {
    setCursor(event && finalId(event));
    if (open && event?.http) view.set({ selected: finalId(event) });
  }

  function close() {
    view.set({ selected: undefined });
    // On a narrow screen the list is hidden until the redraw.
    requestAnimationFrame(() => panel.current?.querySelector<HTMLElement>('.list')?.focus());
  }

  function remove(event: LogEvent) {
    const index = rows.indexOf(event);
    moveTo(rows[index + 1] ?? rows[index - 1]);
    removeRequest(tools, finalId(event));
  }

  function onKey(key: string, event: LogEvent) {
    if (key === 'Enter' || key === ' ') moveTo(event, true);
    else if (key === 'Delete' && page) remove(event);
    else return false;
    return true;
  }

  function onKeyDown(event: KeyboardEvent) {
    if (event.key !== 'Escape' || !opened || event.defaultPrevented) return;
    event.preventDefault();
    close();
  }

  return (
    <div ref={panel} class={`column ${opened?.http ? 'has-details' : ''}`} onKeyDown={onKeyDown}>
      <FilterBar
        label="Filter requests"
        text={filter.text}
        onText={setFilter('text')}
        narrowed={!!(filter.method || filter.status || filter.type || filter.tab)}
        choices={
          <>
            {choice('method', 'Method', 'Any method', seen(methods, filter.method))}
            {choice('status', 'Status', 'Any status', STATUSES)}
            {choice('type', 'Type', 'Any type', seen(types, filter.type))}
            {isLive && choice('tab', 'Browser tab', 'All tabs', TABS)}
          </>
        }
      >
        <span class="dim tally when-wide">
          {searching ? 'Searching…' : `${shown < total ? `${shown} of ` : ''}${countOf(total, 'request')}`}
        </span>
        <IconButton icon="export" label="Export HAR" onClick={() => void exportHar(tools)} />
      </FilterBar>
      <div class="split">
        <div class="column requests">
          <VirtualList
            role="grid"
            label="Requests"
            items={rows}
            keyOf={finalId}
            active={cursor}
            onActivate={moveTo}
            onKey={onKey}
            follow
            header={<HeaderRow />}
          >
            {(event, attributes) => {
              const key = finalId(event);
              const shared = { event, selected: key === selected, ...attributes };
              return event.http ? (
                <RequestRow
                  key={key}
                  {...shared}
                  http={event.http}
                  burst={bursts.get(event)!}
                  home={isLive ? location.origin : firstOrigin}
                  onClick={() => moveTo(event, true)}
                />
              ) : (
                <PageLoadRow key={key} {...shared} />
              );
            }}
          </VirtualList>
          {!shown && !loading && !searching && (
            <p class="hint empty">
              {total
                ? 'No request matches the filters.'
                : isLive
                  ? 'No requests yet.'
                  : 'There are no requests in this record.'}
            </p>
          )}
        </div>
        {opened?.http && (
          <RequestDetails
            event={opened}
            http={opened.http}
            related={children.get(finalId(opened))}
            onClose={close}
            onRemove={() => {
              remove(opened);
              close();
            }}
          />
        )}
      </div>
    </div>
  );
}

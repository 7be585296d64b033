import { useMemo } from 'preact/hooks';
import type { LogEvent } from '../../../src/core/log/event.js';
import { useOverlay } from '../../state/overlay-context.js';
import type { RequestFilter } from '../../state/view-state.js';
import { exportHar } from '../../state/record/record-actions.js';
import { resourceTypeOf } from '../../state/record/resources.js';
import { Select, type Choice } from '../../widgets/fields.js';
import { FilterBar } from '../../widgets/filter-bar.js';
import { IconButton } from '../../widgets/icon-button.js';
import { typeOf } from '../../state/record/request-facts.js';
import { ALL_TRAFFIC } from './request-filter.js';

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

function survey(events: LogEvent[]) {
  const methods = new Set<string>();
  const types = new Set<string>();
  for (const { http } of events) {
    if (!http) continue;
    types.add(typeOf(http));
    if (resourceTypeOf(http)) continue;
    methods.add(http.method);
    types.add(http.api);
  }
  return { methods, types };
}

/** The chosen value stays on offer after the last request that had it is gone. */
const seen = (values: Set<string>, chosen: string) =>
  [...new Set([...values, chosen])].filter((value) => value && value !== ALL_TRAFFIC).sort();

/** The filters over the list of requests. */
export function RequestBar({ events, tally }: { events: LogEvent[]; tally: string }) {
  const overlay = useOverlay();
  const { view, timeline, page } = overlay;
  const filter = view.state.requestFilter;
  const { methods, types } = useMemo(() => survey(events), [events]);
  const isLive = timeline === page?.timeline;
  const everything: Choice[] = isLive ? [[ALL_TRAFFIC, 'All traffic']] : [];

  const setFilter = (name: keyof RequestFilter) => (value: string) =>
    view.set({ requestFilter: { ...filter, [name]: value } });
  const choice = (name: keyof RequestFilter, label: string, all: string, choices: Choice[]) => (
    <Select label={label} value={filter[name]} onChange={setFilter(name)} choices={[['', all], ...choices]} />
  );
  return (
    <FilterBar
      label="Filter requests"
      text={filter.text}
      onText={setFilter('text')}
      narrowed={!!(filter.method || filter.status || filter.type || filter.tab)}
      choices={
        <>
          {choice('method', 'Method', 'Any method', seen(methods, filter.method))}
          {choice('status', 'Status', 'Any status', STATUSES)}
          {choice('type', 'Type', isLive ? 'Any call' : 'Any type', [
            ...everything,
            ...seen(types, filter.type),
          ])}
          {isLive && choice('tab', 'Browser tab', 'All tabs', TABS)}
        </>
      }
    >
      <span class="dim tally when-wide">{tally}</span>
      <IconButton icon="export" label="Export HAR" onClick={() => void exportHar(overlay)} />
    </FilterBar>
  );
}

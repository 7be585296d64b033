import { useMemo, useRef, useState } from 'preact/hooks';
import type { LogEvent } from '../../../src/core/log/event.js';
import { finalId } from '../../../src/core/log/order.js';
import { removeRequest } from '../../state/record/record-actions.js';
import { useSearch } from '../../state/record/search.js';
import { useStore } from '../../state/store.js';
import { useOverlay } from '../../state/overlay-context.js';
import { countOf } from '../../platform/units.js';
import { VirtualList } from '../../widgets/virtual-list.js';
import { RequestDetails } from './request-details.js';
import { splitUrl } from '../../state/record/request-facts.js';
import { hasRow, isCounted, requestTexts } from './request-filter.js';
import { HeaderRow, PageLoadRow, RequestRow } from './request-row.js';
import { findBursts } from './waterfall.js';
import { RequestBar } from './request-bar.js';
import { useTraffic } from './traffic.js';

export function NetworkPanel() {
  const overlay = useOverlay();
  const { view, timeline, page } = overlay;
  const { requestFilter: filter, selected } = view.state;
  const { children, loading } = useStore(timeline.store);
  const events = useTraffic();
  const [cursor, setCursor] = useState(selected);
  const panel = useRef<HTMLDivElement>(null);
  const isLive = timeline === page?.timeline;

  const requests = useMemo(
    () => events.filter((event) => isCounted(event, filter.type)),
    [events, filter.type],
  );
  const bursts = useMemo(() => findBursts(requests), [requests]);
  const total = requests.length;
  const firstOrigin = splitUrl(requests[0]?.http?.url ?? '').origin;
  const candidates = useMemo(
    () => events.filter((event) => hasRow(event, filter, page?.host.tab)),
    [events, filter],
  );
  const { found: rows, searching } = useSearch(candidates, filter.text, (event) =>
    requestTexts(event, children.get(finalId(event))),
  );
  const shown = rows.filter((event) => event.http).length;
  const opened = selected === undefined ? undefined : events.find((event) => finalId(event) === selected);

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
    removeRequest(overlay, finalId(event));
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
      <RequestBar
        events={events}
        tally={
          searching ? 'Searching…' : `${shown < total ? `${shown} of ` : ''}${countOf(total, 'request')}`
        }
      />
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

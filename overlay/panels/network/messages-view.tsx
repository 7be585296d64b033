import { useMemo, useState } from 'preact/hooks';
import type { HttpDetails, LogEvent } from '../../../src/core/log/event.js';
import { bodyText } from '../../platform/body-text.js';
import { BodyView } from '../../widgets/body/body-view.js';
import { formatSize, formatTime } from '../../platform/units.js';
import { VirtualList } from '../../widgets/virtual-list.js';
import { frameRows, streamRows, type MessageRow } from './message-rows.js';

const TONES: Record<string, string> = { sent: 'ok', received: 'number', error: 'error' };

export function MessagesView({ http, frames }: { http: HttpDetails; frames: LogEvent[] }) {
  const [selected, select] = useState<MessageRow>();
  const streamed = useMemo(() => streamRows(http), [bodyText(http.responseBody), http.outcome]);
  const rows = frames.length ? frameRows(frames) : streamed;
  if (!rows.length)
    return (
      <p class="hint">{http.outcome === 'pending' ? 'No messages yet.' : 'No messages were recorded.'}</p>
    );
  return (
    <>
      <VirtualList
        role="grid"
        label="Messages"
        items={rows}
        keyOf={(row) => row.key}
        active={selected?.key}
        onActivate={select}
        follow
      >
        {(row, attributes) => (
          <div
            key={row.key}
            role="row"
            class="frame"
            aria-selected={row.key === selected?.key}
            onClick={() => select(row)}
            {...attributes}
          >
            <span role="gridcell" class={TONES[row.type] ?? 'dim'}>
              {row.type}
            </span>
            <span role="gridcell">{row.summary}</span>
            <span role="gridcell" class="dim">
              {row.body && formatSize(row.body.size ?? 0)}
            </span>
            {row.timestamp !== undefined && (
              <span role="gridcell" class="dim when-wide">
                {formatTime(row.timestamp)}
              </span>
            )}
          </div>
        )}
      </VirtualList>
      {selected?.body && (
        <div class="column below">
          <BodyView key={selected.key} body={selected.body} fileName="message" absence="" />
        </div>
      )}
    </>
  );
}

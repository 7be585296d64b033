import { useState } from 'preact/hooks';
import type { LogEvent } from '../../../src/log/event.js';
import { finalId } from '../../../src/log/order.js';
import { cutText } from '../../../src/log/text.js';
import { bodyText } from '../../widgets/body/body-text.js';
import { BodyView } from '../../widgets/body/body-view.js';
import { formatSize, formatTime } from '../../widgets/units.js';
import { VirtualList } from '../../widgets/virtual-list.js';

const MAX_PREVIEW_LENGTH = 300;

function summarize({ frame, count, message }: LogEvent): string {
  const { type, body, code, name } = frame!;
  if (type === 'skipped') return `${count ?? 1} over this connection’s allowance, not recorded`;
  if (type === 'closed') return `${code ?? ''} ${bodyText(body)}`.trim();
  if (type === 'error') return message;
  const text = body?.kind === 'text' ? cutText(body.text, MAX_PREVIEW_LENGTH) : body ? '(binary)' : '';
  return name && name !== 'message' ? `${name}: ${text}` : text;
}

export function MessagesView({ frames }: { frames: LogEvent[] }) {
  const [selected, select] = useState<LogEvent>();
  if (!frames.length) return <p class="hint">No messages were recorded.</p>;
  return (
    <>
      <VirtualList
        role="grid"
        label="Messages"
        items={frames}
        keyOf={finalId}
        active={selected?.id}
        onActivate={select}
        follow
      >
        {(event, attributes) => (
          <div
            key={event.id}
            role="row"
            class="frame"
            aria-selected={event === selected}
            onClick={() => select(event)}
            {...attributes}
          >
            <span
              role="gridcell"
              class={{ sent: 'ok', received: 'number', error: 'error' }[event.frame!.type as string] ?? 'dim'}
            >
              {event.frame!.type}
            </span>
            <span role="gridcell">{summarize(event)}</span>
            <span role="gridcell" class="dim">
              {event.frame!.body && formatSize(event.frame!.body.size ?? 0)}
            </span>
            <span role="gridcell" class="dim when-wide">
              {formatTime(event.timestamp)}
            </span>
          </div>
        )}
      </VirtualList>
      {selected?.frame?.body && (
        <div class="column below">
          <BodyView key={selected.id} body={selected.frame.body} fileName="message" absence="" />
        </div>
      )}
    </>
  );
}

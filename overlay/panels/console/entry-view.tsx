import { useRef } from 'preact/hooks';
import type { LogEvent } from '../../../src/core/log/event.js';
import { cutText } from '../../../src/core/log/text.js';
import { splitUrl, statusOf } from '../../state/record/request-facts.js';
import { ServerLine } from '../network/server/server-line.js';
import { countOf, formatDate, formatDuration, formatTime } from '../../platform/units.js';
import type { Command } from '../../state/view-state.js';
import { useRevealOnOpen } from '../../widgets/reveal.js';
import { shortPlaceOf } from '../../widgets/stack.js';
import { readableUrl } from '../../platform/decoded-text.js';
import { Members, ValueTree } from '../../widgets/value-tree.js';
import { toneOfPriority } from './console-entries.js';
import { ErrorView } from './error-view.js';
import { CallerView } from '../network/caller-view.js';

const MAX_FOLDED_LENGTH = 400;
/** Leaves room for the status in a folded line. */
const MAX_PATH_LENGTH = 200;
const MAX_EXPANDED_LENGTH = 30_000;
const OPEN_TREE_LINES = 20;
const MIN_DRAG_PX = 5;

/** What a step's message leaves out. */
function stepDetail({ value, length, files, derived }: LogEvent['extra']): string {
  if (derived) return ' (follows from the step before)';
  if (typeof value === 'string') return ` with "${value}"`;
  if (typeof length === 'number') return ` (${countOf(length, 'character')})`;
  return typeof files === 'number' ? ` (${countOf(files, 'file')})` : '';
}

export function headline({ http, message, source, extra }: LogEvent): string {
  if (source === 'step') return message + stepDetail(extra);
  if (!http) return message;
  const path = cutText(readableUrl(splitUrl(http.url).path), MAX_PATH_LENGTH);
  const name = [http.method, path, http.operation].filter(Boolean).join(' ');
  return `${name} → ${statusOf(http)} (${formatDuration(http.duration)})`;
}

function Expansion({ event, onShowRequest }: { event: LogEvent; onShowRequest?(): void }) {
  const { error, server, http, extra } = event;
  return (
    <>
      {error && (
        <ErrorView error={error} title={event.message.includes(error.message) ? undefined : 'Error'} />
      )}
      {server && (
        <div>
          <ServerLine event={event} />
        </div>
      )}
      {http && <CallerView http={http} />}
      <Members value={extra} lines={error ? 0 : OPEN_TREE_LINES} />
      <p class="dim">
        {event.priorityName} · {formatDate(event.timestamp)}{' '}
        {onShowRequest && (
          <button type="button" class="link" onClick={onShowRequest}>
            Show request
          </button>
        )}
      </p>
    </>
  );
}

/**
 * Handlers for a click that is not the end of a drag over text. The selection cannot tell, because WebKit does not
 * say where in a shadow root it is.
 */
function useClickWithoutDrag(action: () => void) {
  const press = useRef<MouseEvent | undefined>(undefined);
  return {
    onMouseDown: (event: MouseEvent) => (press.current = event),
    onClick(click: MouseEvent) {
      const { clientX, clientY } = press.current ?? click;
      press.current = undefined;
      if (Math.hypot(click.clientX - clientX, click.clientY - clientY) < MIN_DRAG_PX) action();
    },
  };
}

interface EventViewProps {
  event: LogEvent;
  count: number;
  expanded: boolean;
  onToggle(): void;
  onShowRequest?(): void;
}

export function EventView({ event, count, expanded, onToggle, onShowRequest }: EventViewProps) {
  const frame = event.error?.frames?.[0] ?? event.http?.caller?.frames[0] ?? event.server;
  const toggling = useClickWithoutDrag(onToggle);
  const expansion = useRevealOnOpen(expanded);
  return (
    <div role="gridcell" class={`entry tone-${toneOfPriority(event.priority)} ${expanded ? 'expanded' : ''}`}>
      <div class="headline" {...toggling}>
        <span class="dim when-wide">{formatTime(event.timestamp)}</span>
        <span class="level">{event.source}</span>
        {count > 1 && (
          <span class="tag" title={`${count} times`}>
            ×{count}
          </span>
        )}
        <span class="message">
          {cutText(headline(event), expanded ? MAX_EXPANDED_LENGTH : MAX_FOLDED_LENGTH)}
        </span>
        {frame?.file && <span class="place dim when-wide">{shortPlaceOf(frame)}</span>}
      </div>
      {expanded && (
        <div ref={expansion} class="expansion">
          <Expansion event={event} onShowRequest={onShowRequest} />
        </div>
      )}
    </div>
  );
}

export function CommandView({ command: { source, result } }: { command: Command }) {
  return (
    <div role="gridcell" class="entry command">
      <div class="typed">{source}</div>
      <div class={`result ${result?.thrown ? 'error' : ''}`}>
        {result ? (
          <ValueTree name={result.thrown ? 'Uncaught' : undefined} value={result.value} />
        ) : (
          <span class="dim">Waiting…</span>
        )}
      </div>
    </div>
  );
}

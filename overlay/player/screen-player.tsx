// The late file that plays a screen recording, for the collector's page and for the overlay.
import { render } from 'preact';
import { timelineOf } from '../../src/core/formats/explanation/timeline.js';
import type { LogEvent } from '../../src/core/log/event.js';
import { finalId } from '../../src/core/log/order.js';
import { failureContextOf } from '../../src/core/replay/failure-context.js';
import { addStyles } from '../platform/style-sheet.js';
import { Player, type PlayerProps } from './player.js';
import { PLAYER_CSS } from './styles.js';

const RECENT_MS = 30_000;

export interface PlayerOptions extends Omit<PlayerProps, 'entries'> {
  /** The report's. The player opens at their last failure, unless `at` says otherwise. */
  events: LogEvent[];
}

/** Shows the player until the returned function is called. `container` needs a height. */
export function mountPlayer(
  container: HTMLElement,
  { events, at, failureId, ...options }: PlayerOptions,
): () => void {
  const host = container.appendChild(document.createElement('glowbug-player'));
  const root = host.attachShadow({ mode: 'open' });
  addStyles(root, PLAYER_CSS);
  const place = root.appendChild(document.createElement('div'));
  place.style.display = 'contents';
  const context = failureContextOf({ events });
  // A report that was sent by hand may have an old failure among its events.
  const isRecent = context.failures.length > 0 && context.end > options.recording.end - RECENT_MS;
  const named = context.events.find((event) => finalId(event) === failureId);
  render(
    <Player
      {...options}
      entries={timelineOf(context.events)}
      at={at ?? (isRecent ? context.end : undefined)}
      failureId={(named ?? (isRecent ? context.failures[0] : undefined))?.id}
    />,
    place,
  );
  return () => {
    render(null, place);
    host.remove();
  };
}

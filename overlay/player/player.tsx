import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import { nullPrototype } from '../../src/browser/platform/null-prototype.js';
import { secondsText, type TimelineEntry } from '../../src/core/formats/explanation/timeline.js';
import { SOURCE, type ScreenEvent } from '../../src/core/formats/screen/rrweb-events.js';
import type { ScreenRecording } from '../../src/core/log/report.js';
import { playableEvents } from './playable-events.js';
import { createStage, type Stage } from './stage.js';

export interface PlayerProps {
  recording: ScreenRecording;
  entries: TimelineEntry[];
  /** The moment of the failure, in epoch milliseconds. Default: the recording's end. */
  at?: number;
  /** The id of the failure's event, whose row is the current one at first. */
  failureId?: string;
  /** An empty page of this origin to play in, where the page's own policy forbids inline styles. */
  frameUrl?: string;
  /** Shows an entry's event outside the player. */
  onOpen(entry: TimelineEntry): void;
}

/** A page that was idle has an older snapshot, but nothing to play until this long before the end. */
const MAX_SPAN_MS = 60_000;
const TICK_MS = 100;
const MAX_DRAWING_MS = 500;
const MAX_ROWS = 300;
const WHY = { busy: 'the page changed too much', large: 'the page was too large' };

function read(recording: ScreenRecording, mayFetch: boolean) {
  try {
    return { events: playableEvents(recording, mayFetch) };
  } catch (error) {
    return { events: [], fault: String(error) };
  }
}

/** What a failure did to the page, such as an error boundary's message, is drawn just after it. */
function drawnAfter(at: number, events: ScreenEvent[]): number {
  const next = events.find(({ timestamp, data }) => timestamp >= at && data.source === SOURCE.mutation);
  return next && next.timestamp - at <= MAX_DRAWING_MS ? next.timestamp : at;
}

const toneOf = ({ kind, isProblem }: TimelineEntry) => (isProblem ? 'problem' : kind);

interface RowsProps extends Pick<PlayerProps, 'onOpen'> {
  rows: TimelineEntry[];
  currentRow?: TimelineEntry;
  secondsTo(time: number): string;
  seek(time: number, entry: TimelineEntry): void;
}

function Rows({ rows, currentRow, secondsTo, seek, onOpen }: RowsProps) {
  const list = useRef<HTMLOListElement>(null);
  useEffect(() => {
    const row = list.current?.querySelector<HTMLElement>('[aria-current=true]');
    if (row)
      list.current!.scrollTop = row.offsetTop - list.current!.offsetTop - list.current!.clientHeight / 2;
  }, [currentRow]);
  return (
    <ol ref={list} aria-label="Events in the recording">
      {rows.map((entry, index) => (
        <li key={index} class={toneOf(entry)} aria-current={entry === currentRow}>
          <button type="button" class="label" title={entry.label} onClick={() => seek(entry.at, entry)}>
            {secondsTo(entry.at)} {entry.label.replace(/ https?:\/\/[^/]+/, ' ')}
          </button>
          {entry.eventId && entry.kind !== 'route' && (
            <button type="button" onClick={() => onOpen(entry)}>
              Open
            </button>
          )}
        </li>
      ))}
    </ol>
  );
}

export function Player({ recording, entries, at, failureId, frameUrl, onOpen }: PlayerProps) {
  const [mayFetch, setMayFetch] = useState(false);
  const { events, fault } = useMemo(() => read(recording, mayFetch), [recording, mayFetch]);
  const end = Math.max(recording.end, events[events.length - 1]?.timestamp ?? 0);
  const start = Math.max(events[0]?.timestamp ?? end, end - MAX_SPAN_MS);
  const within = (given: number) => Math.max(start, Math.min(end, given));
  const [time, setTime] = useState(() => within(drawnAfter(at ?? end, events)));
  const [isPlaying, setPlaying] = useState(false);
  const [stageFault, setStageFault] = useState<string>();
  const stage = useRef<Stage>(undefined);
  const rows = entries.filter((entry) => entry.at >= start - 1000 && entry.at <= end).slice(-MAX_ROWS);
  const [chosen, choose] = useState(() => rows.find(({ eventId }) => eventId && eventId === failureId));
  const currentRow = chosen ?? rows.filter((entry) => entry.at <= time).pop();
  const secondsTo = (given: number) => secondsText(given - (at ?? end));

  function guarded(action: () => void): void {
    try {
      action();
    } catch (error) {
      setStageFault(String(error));
    }
  }

  function seek(to: number, entry?: TimelineEntry): void {
    setPlaying(false);
    setTime(within(to));
    choose(entry);
    guarded(() => stage.current?.show(within(to)));
  }

  function onLoad({ currentTarget }: Event): void {
    guarded(() => {
      stage.current = createStage(currentTarget as HTMLIFrameElement, events, mayFetch);
    });
    // rrweb draws its first snapshot from a timer, which would replace an earlier picture.
    setTimeout(() => seek(time, chosen), TICK_MS / 10);
  }
  useEffect(() => () => guarded(() => stage.current?.destroy()), [mayFetch]);

  useEffect(() => {
    if (!isPlaying) return;
    const from = time < end ? time : start;
    const began = Date.now();
    choose(undefined);
    guarded(() => stage.current?.play(from));
    const timer = setInterval(() => {
      const reached = from + Date.now() - began;
      if (reached < end) setTime(reached);
      else seek(end);
    }, TICK_MS);
    return () => clearInterval(timer);
  }, [isPlaying]);

  const notes = [
    recording.stopped && `The recording stopped because ${WHY[recording.stopped]}.`,
    (fault ?? stageFault) && `The recording cannot be played: ${fault ?? stageFault}`,
    at !== undefined && events.length > 0 && at < start && 'The recording begins after the failure.',
  ].filter(Boolean);
  const notice = notes.length > 0 && <p role="status">{notes.join(' ')}</p>;
  if (events.length < 2)
    return (
      <div class="player">
        <div class="picture">{notice || <p>The recording is empty.</p>}</div>
      </div>
    );

  return (
    <div class="player">
      <div class="picture">
        {notice}
        <iframe
          key={mayFetch}
          title="Screen recording"
          src={frameUrl && `${frameUrl}${mayFetch ? '?fetch' : ''}`}
          onLoad={onLoad}
        />
        <div class="controls">
          <button type="button" class="play" onClick={() => (isPlaying ? seek(time) : setPlaying(true))}>
            {isPlaying ? 'Pause' : 'Play'}
          </button>
          <div class="track">
            <input
              type="range"
              aria-label="Time"
              aria-valuetext={secondsTo(time)}
              max={Math.ceil((end - start) / TICK_MS) * TICK_MS}
              step={TICK_MS}
              value={time - start}
              onInput={({ currentTarget }) => seek(start + currentTarget.valueAsNumber)}
            />
            <div class="marks" aria-hidden="true">
              {rows.map((entry, index) => (
                <button
                  key={index}
                  type="button"
                  tabIndex={-1}
                  class={toneOf(entry)}
                  title={entry.label}
                  style={nullPrototype({
                    left: `${((within(entry.at) - start) / (end - start || 1)) * 100}%`,
                  })}
                  onClick={() => seek(entry.at, entry)}
                />
              ))}
            </div>
          </div>
          <span class="time">{secondsTo(time)}</span>
          <label title="Fetches the pictures, fonts and style sheets that the recording names, from wherever they are">
            <input type="checkbox" checked={mayFetch} onChange={() => setMayFetch(!mayFetch)} /> Load remote
            files
          </label>
        </div>
      </div>
      <Rows {...{ rows, currentRow, secondsTo, seek, onOpen }} />
    </div>
  );
}

// The late file behind `capture.screen`.
import { record } from '@rrweb/record';
import type { ScreenOptions } from '../../core/config/capture-options.js';
import { EVENT, KEPT_SOURCES, SOURCE, type ScreenEvent } from '../../core/formats/screen/rrweb-events.js';
import type { ScreenRecording } from '../../core/log/report.js';
import type { EffectScope } from '../platform/effect-scope.js';
import { createUnloadBuffer, noUnloadBuffer } from '../platform/unload-buffer.js';
import { afterUnloadListeners } from '../platform/unload.js';
import { isTooLarge, watchForBusyPage, type StopReason } from './busy-page.js';
import { isThrownAtPage } from './page-errors.js';
import { createScreenMask } from './screen-mask.js';
import {
  addEvent,
  addStyle,
  packLatest,
  recent,
  SEGMENT_MS,
  toRows,
  withRows,
  type Moment,
  type Segment,
} from './segments.js';
import { createVisibility } from './visibility.js';

export interface ScreenParts {
  scope: EffectScope;
  database: { isDurable: boolean };
  masked(values: Record<string, string>): Partial<Record<string, string>>;
  checkUser(): Partial<Moment>;
  sessions: { of(moment: Moment): unknown };
}

export interface ScreenRecorder {
  /** What was recorded in this user's session, if anything. */
  take(session: unknown): ScreenRecording | undefined;
  forgetBefore(timestamp: number): void;
}

const UNLOAD_BUFFER_KEY = 'glowbug.screen.1';
/** In characters of JSON. A longer segment would not fit in a recording. */
const MAX_SEGMENT_LENGTH = 8_000_000;
/** After a burst, the page gets this long to finish drawing before it is snapshotted. */
const PAUSE_MS = 500;
const SAMPLING = { mousemove: 100, scroll: 150, input: 'all' } as const;
const WHY = { busy: 'the page changes too much', large: 'the page is too large' };

function isWorthKeeping({ type, data }: ScreenEvent): boolean {
  if (type !== EVENT.change) return type === EVENT.page || type === EVENT.snapshot;
  // rrweb records the adopted sheets even of a blocked element, and the overlay's are large.
  if (data.source === SOURCE.adoptedStyles)
    return record.mirror.getNode(data.id!)?.nodeName !== 'GLOWBUG-OVERLAY';
  if (data.source !== SOURCE.mutation) return KEPT_SOURCES.includes(data.source!);
  return [data.adds, data.removes, data.texts, data.attributes].some((list) => list?.length);
}

/** Starts rrweb, and returns the way to stop it. */
function recordPage(scope: EffectScope, blockSelector: string, keep: (event: ScreenEvent) => void) {
  return record({
    emit: (event) => scope.guard(() => keep(event as ScreenEvent)),
    blockSelector,
    slimDOMOptions: 'all',
    sampling: SAMPLING,
    errorHandler(error) {
      if (isThrownAtPage(error)) return false;
      scope.reportError(error);
      return true;
    },
  });
}

function unloadBufferOf({ scope, database }: ScreenParts) {
  const isCarried = database.isDurable && globalThis.top === globalThis.window;
  return isCarried ? createUnloadBuffer(scope, UNLOAD_BUFFER_KEY) : noUnloadBuffer;
}

export function startScreenRecorder(parts: ScreenParts, options: ScreenOptions): ScreenRecorder {
  const { scope, masked, checkUser, sessions } = parts;
  const visibility = createVisibility(options);
  const unloadBuffer = unloadBufferOf(parts);
  const now = (): Moment => ({ timestamp: Date.now(), userHash: '', ...checkUser() });
  let segments: Segment[] = [];
  let clearedAt = 0;
  /** The segment that events are added to. */
  let current: Segment | undefined;
  let stopped: { reason: StopReason; at: number } | undefined;
  /** The last segment whose successor has a timer. */
  let ending: Segment | undefined;
  let isPaused = false;
  let stopRrweb: (() => void) | undefined;
  let stopWatching: (() => void) | undefined;

  const mask = createScreenMask({
    visibility,
    nodeOf: (id) => record.mirror.getNode(id),
    maskSecrets: (name, text) => masked({ [name]: text })[name],
    keepStyle: (text, maskSheet) => addStyle(segments, text, maskSheet),
  });

  function endSegment(): void {
    if (current) current.end = Date.now();
    current = undefined;
  }

  function pause(): void {
    isPaused = true;
    endSegment();
    stopRrweb?.();
    stopRrweb = undefined;
  }

  function stopRecording(): void {
    pause();
    isPaused = false;
    stopWatching?.();
  }

  function giveUp(reason: StopReason): void {
    stopped = { reason, at: Date.now() };
    stopRecording();
    scope.reportError(`Screen recording has stopped, because ${WHY[reason]}`);
  }

  function beginSegment(): void {
    if (isTooLarge()) giveUp('large');
    else record.takeFullSnapshot(true);
  }

  /** Only a segment with changes is followed by another, so an idle page takes no snapshots. */
  function endInTime(segment: Segment): void {
    if (ending === segment) return;
    ending = segment;
    const wait = Math.max(0, segment.timestamp + SEGMENT_MS - Date.now());
    scope.setTimeout(() => (current === segment ? beginSegment() : undefined), wait);
  }

  function keep(event: ScreenEvent): void {
    if (stopped || isPaused) return;
    const moment = now();
    if (event.type === EVENT.page) {
      endSegment();
      current = { ...moment, events: [], length: 0, styles: new Map() };
      segments = recent([...segments, current], moment.timestamp);
    }
    if (!current) return;
    // A segment is one person's. The new snapshot has whatever this event would have added.
    if (moment.userHash !== current.userHash) return beginSegment();
    const events = mask(event).filter(isWorthKeeping);
    if (!events.length) return;
    for (const each of events) addEvent(current, JSON.stringify(each));
    if (current.length > MAX_SEGMENT_LENGTH) giveUp(event.type === EVENT.snapshot ? 'large' : 'busy');
    else if (event.type === EVENT.change) endInTime(current);
  }

  function startRrweb(): void {
    isPaused = false;
    if (isTooLarge()) return giveUp('large');
    stopRrweb = recordPage(scope, visibility.blockSelector, keep);
    // The first snapshot may already have been too much.
    if (stopped) stopRecording();
  }

  const resume = () => (isPaused ? startRrweb() : undefined);

  /** One snapshot afterwards costs far less than following each change. */
  function skipBurst(): void {
    pause();
    scope.setTimeout(resume, PAUSE_MS);
  }

  function start(): void {
    stopWatching = watchForBusyPage({
      onBurst: () => scope.guard(skipBurst),
      onBusy: () => scope.guard(() => giveUp('busy')),
    });
    startRrweb();
  }

  /** The page that was left can write its rows after this one is shown, so they are looked for more than once. */
  function takeCarried(): void {
    segments = withRows(segments, unloadBuffer.take(), clearedAt);
  }

  const kept = () => (segments = recent(segments, Date.now()));

  takeCarried();
  if (document.readyState === 'loading')
    scope.listen('DOMContentLoaded', () => (stopWatching ? undefined : start()), document);
  else if (!scope.isStopped) start();
  scope.onStop(stopRecording);
  afterUnloadListeners(scope, () => {
    // This can run twice as a page is left, and the rows must be there once.
    takeCarried();
    unloadBuffer.add(toRows(kept(), Date.now()));
  });
  scope.listen('pageshow', ({ persisted }: PageTransitionEvent) => {
    if (!persisted) return;
    // The pages in between have carried this page's segments on, unless they were cleared.
    segments = withRows([], unloadBuffer.take(), clearedAt);
    if (current) beginSegment();
  });

  return {
    take(session) {
      resume();
      if (!scope.isUnloading) takeCarried();
      const moment = now();
      if (current && current.userHash !== moment.userHash) beginSegment();
      const own = kept().filter((segment) => sessions.of(segment) === session);
      const packed = packLatest(own);
      const reason = own.length && !packed.segments.length ? 'large' : stopped?.reason;
      if (own.length || reason)
        return { v: 1, end: stopped?.at ?? moment.timestamp, ...packed, stopped: reason };
    },
    forgetBefore(timestamp) {
      clearedAt = timestamp;
      segments = segments.filter((segment) => segment.timestamp >= timestamp);
      if (current && !segments.includes(current)) beginSegment();
    },
  };
}

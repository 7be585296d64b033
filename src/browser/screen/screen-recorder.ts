// The late file behind `capture.screen`.
import { record } from '@rrweb/record';
import type { ScreenOptions } from '../../core/config/capture-options.js';
import { EVENT, KEPT_SOURCES, SOURCE, type ScreenEvent } from '../../core/formats/screen/rrweb-events.js';
import type { ScreenRecording } from '../../core/log/report.js';
import type { EffectScope } from '../platform/effect-scope.js';
import { createUnloadBuffer, noUnloadBuffer } from '../platform/unload-buffer.js';
import { afterUnloadListeners } from '../platform/unload.js';
import { isTooLarge, watchForBusyPage, type StopReason } from './busy-page.js';
import { createScreenMask } from './screen-mask.js';
import {
  addEvent,
  addStyle,
  fromRow,
  packLatest,
  recent,
  SEGMENT_MS,
  toRows,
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
const SAMPLING = { mousemove: 100, scroll: 150, input: 'all' } as const;
const WHY = { busy: 'the page changes too much', large: 'the page is too large' };

function isWorthKeeping({ type, data }: ScreenEvent): boolean {
  if (type !== EVENT.change) return type === EVENT.page || type === EVENT.snapshot;
  if (data.source !== SOURCE.mutation) return KEPT_SOURCES.includes(data.source!);
  return [data.adds, data.removes, data.texts, data.attributes].some((list) => list?.length);
}

export function startScreenRecorder(parts: ScreenParts, options: ScreenOptions): ScreenRecorder {
  const { scope, database, masked, checkUser, sessions } = parts;
  const visibility = createVisibility(options);
  const unloadBuffer =
    database.isDurable && globalThis.top === globalThis.window
      ? createUnloadBuffer(scope, UNLOAD_BUFFER_KEY)
      : noUnloadBuffer;
  const now = (): Moment => ({ timestamp: Date.now(), userHash: '', ...checkUser() });
  let segments = unloadBuffer.take().flatMap(fromRow);
  /** The segment that events are added to. */
  let current: Segment | undefined;
  let stopped: { reason: StopReason; at: number } | undefined;
  let stoppers: ((() => void) | undefined)[] = [];

  const mask = createScreenMask({
    visibility,
    nodeOf: (id) => record.mirror.getNode(id),
    maskSecrets: (name, text) => masked({ [name]: text })[name],
    keepStyle: (text, maskSheet) => addStyle(segments, text, maskSheet),
  });

  function stopRecording(): void {
    current = undefined;
    for (const stop of stoppers.splice(0)) stop?.();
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

  function keep(event: ScreenEvent): void {
    if (stopped) return;
    const moment = now();
    if (event.type === EVENT.page) {
      current = { ...moment, events: [], length: 0, styles: new Map() };
      segments = recent([...segments, current], moment.timestamp);
    }
    if (!current) return;
    // A segment is one person's. The new snapshot has whatever this event would have added.
    if (moment.userHash !== current.userHash) return beginSegment();
    mask(event);
    if (!isWorthKeeping(event)) return;
    addEvent(current, JSON.stringify(event));
    if (current.length > MAX_SEGMENT_LENGTH) giveUp(event.type === EVENT.snapshot ? 'large' : 'busy');
    else if (event.type === EVENT.change && moment.timestamp - current.timestamp > SEGMENT_MS) beginSegment();
  }

  function start(): void {
    if (isTooLarge()) return giveUp('large');
    stoppers = [watchForBusyPage(() => scope.guard(() => giveUp('busy')))];
    const stop = record({
      emit: (event) => scope.guard(() => keep(event as ScreenEvent)),
      blockSelector: visibility.blockSelector,
      slimDOMOptions: 'all',
      sampling: SAMPLING,
      errorHandler(error) {
        scope.reportError(error);
        return true;
      },
    });
    stoppers.push(stop);
    // The first snapshot may already have been too much.
    if (stopped) stopRecording();
  }

  function kept(): Segment[] {
    const isStale = stopped && stopped.at < Date.now() - 2 * SEGMENT_MS;
    segments = isStale ? [] : recent(segments, stopped?.at ?? Date.now());
    return segments;
  }

  if (document.readyState === 'loading')
    scope.listen('DOMContentLoaded', () => (stoppers.length ? undefined : start()), document);
  else if (!scope.isStopped) start();
  scope.onStop(stopRecording);
  afterUnloadListeners(scope, () => {
    // This can run twice as a page is left.
    unloadBuffer.take();
    unloadBuffer.add(toRows(kept()));
  });
  scope.listen('pageshow', ({ persisted }: PageTransitionEvent) => {
    if (!persisted) return;
    segments = unloadBuffer.take().flatMap(fromRow);
    if (current) beginSegment();
  });

  return {
    take(session) {
      const moment = now();
      if (current && current.userHash !== moment.userHash) beginSegment();
      const own = kept().filter((segment) => sessions.of(segment) === session);
      const packed = packLatest(own);
      const reason = own.length && !packed.segments.length ? 'large' : stopped?.reason;
      if (own.length || reason)
        return { v: 1, end: stopped?.at ?? moment.timestamp, ...packed, stopped: reason };
    },
    forgetBefore(timestamp) {
      segments = segments.filter((segment) => segment.timestamp >= timestamp);
      if (current && !segments.includes(current)) beginSegment();
    },
  };
}

import { countOf } from '../../core/log/count.js';
import type { EventDraft, LogEvent } from '../../core/log/event.js';
import { ERR } from '../../core/log/priorities.js';
import { createWriter, type FilteredWriter } from '../../core/log/writer.js';
import {
  OVERLAY_STATE_KEY,
  RULES_KEY,
  type Interceptor,
  type Overlay,
  type OverlayHost,
} from '../platform/overlay-host.js';
import type { EffectScope } from '../platform/effect-scope.js';
import type { OverlayOptions } from '../../core/config/config.js';
import { onGesture, onShortcut } from './overlay-triggers.js';
import { waitingInterceptor } from '../instrument/http/waiting-interceptor.js';

export interface OverlayWriter extends FilteredWriter {
  open(): Promise<void>;
  close(): void;
  /** The record was emptied. */
  cleared(): void;
  /** The requests in flight changed. */
  changed(): void;
}

type PassedOn =
  'tab' | 'events' | 'pending' | 'clear' | 'report' | 'whyWaiting' | 'intercept' | 'setReplaying';

export interface OverlaySources extends Pick<OverlayHost, PassedOn> {
  process(draft: EventDraft): LogEvent | null;
  /** Until the returned function is called, requests keep their callers and other tabs' events go to `onElsewhere`. */
  startLiveUpdates(onElsewhere: (event: LogEvent) => void): () => void;
}

const LOOPBACK = /(^|\.)localhost$|^127(\.\d+){3}$|^\[::1]$/;

function isStored(storage: 'localStorage' | 'sessionStorage', key: string): boolean {
  try {
    return key in globalThis[storage];
  } catch {
    // Storage is forbidden here, so nothing was stored.
    return false;
  }
}

/** Feeds the overlay, and loads it when it is first wanted. */
export function createOverlayWriter(
  scope: EffectScope,
  options: OverlayOptions,
  sources: OverlaySources,
): OverlayWriter {
  const { shortcut = 'Ctrl+Backquote' } = options;
  const listeners = new Set<(event?: LogEvent) => void>();
  const writer = createWriter({ write, shutdown });
  let loading: Promise<Overlay | undefined> | undefined;
  let interceptor: Interceptor | undefined;
  let stopWatching: (() => void) | undefined;
  let errors = 0;

  const host: OverlayHost = {
    ...sources,
    events: async () => (await sources.events()).filter(writer.accepts),
    pending: () => sources.pending().filter(writer.accepts),
    subscribe(listener) {
      listeners.add(listener);
      return () => listeners.delete(listener);
    },
    badge: () =>
      options.badge ?? (LOOPBACK.test(location.hostname) || isStored('localStorage', OVERLAY_STATE_KEY)),
    errorCount: () => errors,
    setOpen,
    preview(draft) {
      const event = sources.process(draft);
      return event && writer.accepts(event) ? event : undefined;
    },
    intercept(next) {
      interceptor = next;
      sources.intercept(next);
    },
  };

  function changed(event?: LogEvent): void {
    for (const listener of listeners) listener(event);
  }

  function setOpen(isOpen: boolean): void {
    if (isOpen) {
      stopWatching ??= sources.startLiveUpdates((event) =>
        writer.accepts(event) ? changed(event) : undefined,
      );
    } else {
      stopWatching?.();
      stopWatching = undefined;
    }
  }

  async function mount(): Promise<Overlay | undefined> {
    try {
      const { mountOverlay } = await import('../../../overlay/index.js');
      return scope.isStopped ? undefined : scope.guard(() => mountOverlay(host));
    } catch (error) {
      loading = undefined;
      scope.reportError(error);
    }
  }

  function load(): Promise<Overlay | undefined> {
    loading ??= mount();
    return loading;
  }

  function ifLoaded(action: (overlay: Overlay) => void): void {
    loading?.then((overlay) => (overlay ? action(overlay) : undefined)).catch(scope.reportError);
  }

  function write(event: LogEvent): void {
    if (event.priority <= ERR) {
      errors += countOf(event);
      if (host.badge()) void load();
    }
    changed(event);
  }

  function shutdown(): void {
    ifLoaded((overlay) => overlay.destroy());
    setOpen(false);
    scope.stop();
  }

  const open = async () => (await load())?.open();
  if (shortcut) onShortcut(scope, shortcut, async () => (await load())?.toggle());
  onGesture(scope, open);
  if (isStored('sessionStorage', RULES_KEY)) {
    const ready = load().then(() => sources.intercept(interceptor));
    sources.intercept(waitingInterceptor(scope, ready, () => interceptor));
  }

  return Object.assign(writer, {
    open,
    close: () => ifLoaded((overlay) => overlay.close()),
    cleared() {
      errors = 0;
      ifLoaded((overlay) => overlay.cleared());
    },
    changed,
  });
}

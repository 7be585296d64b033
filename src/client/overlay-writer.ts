import type { EventDraft, LogEvent } from '../log/event.js';
import { ERR } from '../log/priorities.js';
import { createWriter, type FilteredWriter } from '../log/writer.js';
import {
  OVERLAY_STATE_KEY,
  RULES_KEY,
  type Interceptor,
  type Overlay,
  type OverlayHost,
} from '../page/overlay-host.js';
import type { Page } from '../page/page.js';
import { matchesShortcut } from '../page/shortcut.js';

export interface OverlayOptions {
  /** Such as `Ctrl+Shift+KeyD`, or false for none. Default: `Ctrl+Backquote`. */
  shortcut?: string | false;
  /** Whether errors show a badge. Default: on localhost, and once the overlay has been opened in this browser. */
  badge?: boolean;
}

export interface OverlayWriter extends FilteredWriter {
  open(): Promise<void>;
  close(): void;
  /** The record was emptied. */
  cleared(): void;
  /** The requests in flight changed. */
  changed(): void;
}

export type OverlaySources = Pick<
  OverlayHost,
  'tab' | 'events' | 'pending' | 'clear' | 'report' | 'intercept'
> & { process(draft: EventDraft): LogEvent | null };

const HOLD_FINGERS = 3;
const HOLD_MS = 1000;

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
  page: Page,
  options: OverlayOptions,
  sources: OverlaySources,
): OverlayWriter {
  const { shortcut = 'Ctrl+Backquote' } = options;
  const listeners = new Set<(event?: LogEvent) => void>();
  let loading: Promise<Overlay | undefined> | undefined;
  let interceptor: Interceptor | undefined;
  let errors = 0;

  const host: OverlayHost = {
    ...sources,
    events: async () => filtered(await sources.events()),
    pending: () => filtered(sources.pending()),
    subscribe: (listener) => (listeners.add(listener), () => listeners.delete(listener)),
    badge: () =>
      options.badge ??
      (/(^|\.)localhost$|^127(\.\d+){3}$|^\[::1]$/.test(location.hostname) ||
        isStored('localStorage', OVERLAY_STATE_KEY)),
    errorCount: () => errors,
    setOpen() {},
    setReplaying() {},
    preview: (draft) => filtered([sources.process(draft)].flatMap((event) => event ?? []))[0],
    intercept: (next) => sources.intercept((interceptor = next)),
  };

  const load = () =>
    (loading ??= import('../../overlay/index.js')
      .then((module) => (page.stopped ? undefined : page.guard(() => module.mountOverlay(host))))
      .catch((error: unknown) => void ((loading = undefined), page.fault(error))));
  const open = async () => (await load())?.open();
  const ifLoaded = (method: 'close' | 'cleared' | 'destroy') =>
    void loading?.then((overlay) => overlay?.[method]());
  const changed = (event?: LogEvent) => listeners.forEach((listener) => listener(event));

  page.listen('keydown', (event: KeyboardEvent) => {
    if (!shortcut || !matchesShortcut(shortcut, event)) return;
    event.preventDefault();
    if (!event.repeat) void load().then((overlay) => overlay?.toggle());
  });

  // The ways in for a device without a keyboard.
  const openByFragment = () => location.hash === '#glowbug' && open();
  page.listen('hashchange', openByFragment);
  void openByFragment();
  let touches = 0;
  // A touch listener makes Chromium paint again, so only a touch screen gets them.
  for (const type of navigator.maxTouchPoints ? ['touchstart', 'touchend', 'touchcancel'] : []) {
    page.listen(type, (event: TouchEvent) => {
      const touch = ++touches;
      if (event.touches.length === HOLD_FINGERS) page.later(() => touch === touches && open(), HOLD_MS);
    });
  }

  if (isStored('sessionStorage', RULES_KEY)) {
    // Requests wait for the rules, which may be meant for the very first of them. A synchronous one cannot.
    const ready = load().then(() => sources.intercept(interceptor));
    sources.intercept({
      fetch: (request, args, send) =>
        ready.then(() => interceptor?.fetch(request, args, send) ?? send(...args)),
      xhr(request, xhr, body, unrecorded) {
        const send = () =>
          interceptor ? interceptor.xhr(request, xhr, body, unrecorded) : unrecorded(() => xhr.send(body));
        if (request.settings?.async) void ready.then(() => request.outcome === 'pending' && page.guard(send));
        else send();
      },
    });
  }

  const writer = createWriter({
    write(event) {
      if (event.priority <= ERR) {
        errors += event.count ?? 1;
        if (host.badge()) void load();
      }
      changed(event);
    },
    shutdown() {
      ifLoaded('destroy');
      page.stop();
    },
  });
  const filtered = (events: LogEvent[]) => events.filter(writer.accepts);

  return Object.assign(writer, {
    open,
    close: () => ifLoaded('close'),
    cleared() {
      errors = 0;
      ifLoaded('cleared');
    },
    changed,
  });
}

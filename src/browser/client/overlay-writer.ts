import { countOf } from '../../core/log/count.js';
import type { EventDraft, LogEvent } from '../../core/log/event.js';
import { ERR } from '../../core/log/priorities.js';
import { createWriter, type FilteredWriter } from '../../core/log/writer.js';
import {
  OVERLAY_STATE_KEY,
  RULES_KEY,
  isStored,
  type Overlay,
  type OverlayHost,
} from '../platform/overlay-host.js';
import { isDevelopment } from '../platform/development.js';
import { DEFAULT_SHORTCUT } from '../platform/shortcut.js';
import type { EffectScope } from '../platform/effect-scope.js';
import type { OverlayOptions } from '../../core/config/config.js';
import { onGesture, onShortcut } from './overlay-triggers.js';

export interface OverlayWriter extends FilteredWriter {
  open(): Promise<void>;
  close(): void;
  /** The record was emptied. */
  cleared(): void;
  /** The user has signed out, or someone else has signed in. */
  userLeft(): void;
  /** The requests in flight changed. */
  changed(): void;
}

type PassedOn =
  | 'tab'
  | 'events'
  | 'pending'
  | 'clear'
  | 'report'
  | 'whyWaiting'
  | 'intercept'
  | 'setReplaying'
  | 'userOf'
  | 'release';

export interface OverlaySources extends Pick<OverlayHost, PassedOn> {
  process(draft: EventDraft): LogEvent | null;
  /** Whether the person at the browser may see an event. Default: all of them. */
  isVisible?(event: LogEvent): boolean;
  /** Asks `config.user` again. */
  checkUser?(): unknown;
  /** The overlay has applied the tab's rules, or could not be loaded. */
  rulesLoaded?(): void;
  /** Until the returned function is called, requests keep their callers and other tabs' events go to `onElsewhere`. */
  startLiveUpdates(onElsewhere: (event: LogEvent) => void): () => void;
}

/** Feeds the overlay, and loads it when it is first wanted. */
export function createOverlayWriter(
  scope: EffectScope,
  options: OverlayOptions,
  sources: OverlaySources,
): OverlayWriter {
  const { shortcut = DEFAULT_SHORTCUT, allow = true } = options;
  const listeners = new Set<(event?: LogEvent) => void>();
  const writer = createWriter({ write, shutdown });
  let loading: Promise<Overlay | undefined> | undefined;
  /** What `allow` said last. Undefined until it has been asked. */
  let isAllowed = allow === true ? true : undefined;
  let stopWatching: (() => void) | undefined;
  let errors = 0;

  const isShown = (event: LogEvent) => writer.accepts(event) && sources.isVisible?.(event) !== false;
  const wantsBadge = () => options.badge ?? (isDevelopment() || isStored('localStorage', OVERLAY_STATE_KEY));

  const host: OverlayHost = {
    ...sources,
    mayOpen,
    events: async () => (await sources.events()).filter(writer.accepts),
    pending: () => sources.pending().filter(isShown),
    subscribe(listener) {
      listeners.add(listener);
      return () => listeners.delete(listener);
    },
    badge: () => !!isAllowed && wantsBadge(),
    errorCount: () => errors,
    setOpen,
    preview(draft) {
      const event = sources.process(draft);
      return event && writer.accepts(event) ? event : undefined;
    },
  };

  async function mayOpen(): Promise<boolean> {
    sources.checkUser?.();
    // It stays false if the page's function throws.
    isAllowed = false;
    try {
      isAllowed = !!(typeof allow === 'function' ? await allow() : allow);
    } catch (error) {
      scope.reportError(error);
    }
    return isAllowed;
  }

  async function showBadge(): Promise<void> {
    // A function that fails to make its own request causes an error, and that error must not call it again.
    if (isAllowed ?? (await mayOpen())) await load();
  }

  function changed(event?: LogEvent): void {
    for (const listener of listeners) listener(event);
  }

  function setOpen(isOpen: boolean): void {
    if (isOpen) {
      stopWatching ??= sources.startLiveUpdates((event) => (isShown(event) ? changed(event) : undefined));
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

  const loadRules = () => (allow && isStored('sessionStorage', RULES_KEY) ? load() : Promise.resolve());

  function ifLoaded(action: (overlay: Overlay) => void): void {
    loading?.then((overlay) => (overlay ? action(overlay) : undefined)).catch(scope.reportError);
  }

  function write(event: LogEvent): void {
    if (sources.isVisible?.(event) === false) return changed();
    if (event.priority <= ERR) {
      errors += countOf(event);
      if (wantsBadge()) void showBadge();
    }
    changed(event);
  }

  function shutdown(): void {
    ifLoaded((overlay) => overlay.destroy());
    setOpen(false);
    scope.stop();
  }

  async function open(isByUser?: boolean): Promise<void> {
    if (!(await mayOpen())) return;
    const overlay = await load();
    if (overlay) return overlay.open();
    if (scope.isStopped || (!isByUser && navigator.onLine)) return;
    // The browser's own dialogs need no download. The outbox keeps a report until the network is back.
    const problem = 'Glowbug could not load. You may be offline.';
    if (!sources.report) return isByUser ? alert(problem) : undefined;
    const note = prompt(`${problem} To send a report when it can, say what went wrong:`);
    if (note !== null) await sources.report(note);
  }
  const close = () => ifLoaded((overlay) => overlay.close());

  function cleared(): void {
    errors = 0;
    ifLoaded((overlay) => overlay.cleared());
  }

  if (allow) {
    if (shortcut) onShortcut(scope, shortcut, () => (stopWatching ? close() : open(true)));
    onGesture(scope, () => open(true));
    // Another frame, or a later page of this tab, may have added the first rule.
    for (const type of ['storage', 'pageshow']) scope.listen(type, loadRules);
  }
  // Rules cannot wait for `allow`, which may itself make a request. They exist only where the overlay was once open.
  void loadRules().then(sources.rulesLoaded);

  return Object.assign(writer, {
    open: () => open(),
    close,
    cleared,
    userLeft() {
      if (allow !== true) isAllowed = undefined;
      if (isDevelopment()) return;
      close();
      cleared();
    },
    changed,
  });
}

import type { EventDraft, HttpDetails, LogEvent } from '../../core/log/event.js';

/** sessionStorage has this key exactly while the tab has rules, so the overlay must load before the first request. */
export const RULES_KEY = 'glowbug.rules';
/** localStorage has this key, the overlay's remembered state, once it has been opened in this browser. */
export const OVERLAY_STATE_KEY = 'glowbug.overlay';

export function isStored(storage: 'localStorage' | 'sessionStorage', key: string): boolean {
  try {
    return key in globalThis[storage];
  } catch {
    // Storage is forbidden here, so nothing was stored.
    return false;
  }
}

/** What the overlay's panels read: a live recorder, an imported file or a report in the collector. */
export interface EventFeed {
  /** Oldest first. */
  events(): Promise<LogEvent[]>;
  /** Requests in flight. Each one's id is its final id followed by `.pending`. */
  pending?(): LogEvent[];
  /** Gives each new event, and calls with none when `pending()` changed. Returns the way to unsubscribe. */
  subscribe?(listener: (event?: LogEvent) => void): () => void;
}

/** The running recorder, as the overlay sees it. */
export interface OverlayHost extends Required<EventFeed> {
  /** The `tab` of this tab's events. */
  tab: string;
  /** Asks `overlay.allow`. The overlay does so before it opens by its own badge. */
  mayOpen(): Promise<boolean>;
  /** Whether the error badge may show now. */
  badge(): boolean;
  /** Errors since this page loaded or the record was cleared. */
  errorCount(): number;
  release?: string;
  /** Who was signed in at that event, or is now, masked. */
  userOf?(event?: LogEvent): unknown;
  clear(): Promise<void>;
  /** Absent when uploads are off. */
  report?(note?: string): Promise<string>;
  /** Why a report has not been delivered, as a phrase; nothing once it has. Absent when uploads are off. */
  whyWaiting?(reportId: string): string | undefined;
  /** While this is true, `subscribe` also gives what other tabs store, and every request keeps its caller's stack. */
  setOpen(isOpen: boolean): void;
  /** While this is true, the page's responses come from rules, and failures start no uploads. */
  setReplaying(isReplaying: boolean): void;
  /** The event as the overlay would get it, masked and filtered, without logging it. */
  preview(draft: EventDraft): LogEvent | undefined;
  /** Routes every recorded fetch and XHR through the rules, or with no argument stops doing so. */
  intercept(interceptor?: Interceptor): void;
}

/** What `mountOverlay(host)` of overlay/index.ts returns. It starts closed, with only its badge and rule marker. */
export interface Overlay {
  /** Resolves once the events are on screen. */
  open(): Promise<void>;
  close(): void;
  /** The record was emptied from outside the overlay. */
  cleared(): void;
  destroy(): void;
}

/**
 * Makes the call in the recorder's place. `request` is the record in the making, not yet masked: an interceptor
 * sets `rule` on it, and `requestHeaders` or `requestBody` if it sends others.
 */
export interface Interceptor<Request = HttpDetails> {
  fetch(request: Request, args: Parameters<typeof fetch>, send: typeof fetch): Promise<Response>;
  /**
   * The recorder ends its record on the XHR's `error` or `loadend` event (for a synchronous one,
   * when this returns or throws), reading `readyState`, `status`, `statusText`, `responseURL`, `response` and
   * `getAllResponseHeaders()` from the instance. `request.settings.async` is false for a synchronous call.
   * `unrecorded` runs a function whose XHR calls go straight to the browser.
   */
  xhr(
    request: Request,
    xhr: XMLHttpRequest,
    body: Parameters<XMLHttpRequest['send']>[0],
    unrecorded: (action: () => void) => void,
  ): void;
}

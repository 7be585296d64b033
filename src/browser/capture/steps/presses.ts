import type { JsonObject } from '../../../core/log/event.js';
import type { Raw } from '../../instrument/raw-event.js';
import type { Details, StepLog } from './step-log.js';
import type { StepTimers } from './step-timers.js';

/** A pointer that moved further than this between down and up dragged something. */
const DRAG_PIXELS = 10;
/** Time for the click that usually follows. */
const CLICK_WAIT_MS = 50;

/**
 * Logs a click as it was when the pointer went down. Many menus act on that, and change the page so that the click
 * lands elsewhere or never comes.
 */
export interface Presses {
  begin(down: Raw<'ui'>, details: Details): void;
  release(up: Raw<'ui'>): void;
  /** The browser has taken the pointer over, to scroll or to drag. */
  cancel(): void;
  drop(drop: Raw<'ui'>): void;
  /** Logs the press that this click comes from, unless that is done. Returns false if there was none. */
  click(event: MouseEvent): boolean;
  /** Logs the current press now. */
  flush(): void;
}

export function watchPresses(steps: StepLog, timers: StepTimers): Presses {
  let press: { down: MouseEvent; log(changes?: JsonObject): void } | undefined;
  let isLogged = true;

  function flush(changes?: JsonObject): void {
    if (!isLogged) press?.log(changes);
    isLogged = true;
  }

  function release({ event, timestamp }: Raw<'ui'>): void {
    const released = press;
    if (!released) return;
    const { clientX, clientY } = event as MouseEvent;
    const by = { x: clientX - released.down.clientX, y: clientY - released.down.clientY };
    if (Math.hypot(by.x, by.y) > DRAG_PIXELS) flush({ action: 'drag', by });
    else timers.start(timestamp, CLICK_WAIT_MS, () => press === released && flush());
  }

  return {
    begin({ event, target, timestamp }, details) {
      flush();
      const snapshot = target();
      press = {
        down: event as MouseEvent,
        log: (changes) => steps.add(snapshot, { ...details, ...changes }, { timestamp }),
      };
      isLogged = false;
    },
    release,
    cancel: () => (isLogged = true),
    drop(raw) {
      // Files come from outside the page, with no press.
      isLogged = !!(raw.event as DragEvent).dataTransfer?.files.length;
      release(raw);
    },
    click({ detail }) {
      // A click by a key or a script has a click count of 0.
      if (!press || !detail) return false;
      flush();
      press = undefined;
      return true;
    },
    flush: () => flush(),
  };
}

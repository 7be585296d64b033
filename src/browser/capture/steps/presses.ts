import type { JsonObject } from '../../../core/log/event.js';
import type { EffectScope } from '../../platform/effect-scope.js';
import type { Circumstances, Details } from './step-log.js';
import { targetOf } from './target.js';

/** A pointer that moved further than this between down and up dragged something. */
const DRAG_PIXELS = 10;
/** Time for the click that usually follows. */
const CLICK_WAIT_MS = 50;

type Add = (element: Element, details: Details, circumstances: Circumstances) => void;

/** Many menus act when the pointer goes down or up, and change the page so that the click goes astray or never comes. */
export interface Presses {
  begin(element: Element, details: Details, event: MouseEvent): void;
  /** Logs the press that this click comes from, unless that is done. False when there was none. */
  click(event: MouseEvent): boolean;
}

export function watchPresses(scope: EffectScope, add: Add): Presses {
  let press: { down: MouseEvent; log(changes?: JsonObject): void } | undefined;
  let isSettled = true;

  function settle(changes?: JsonObject): void {
    if (!isSettled) press?.log(changes);
    isSettled = true;
  }

  function release({ clientX, clientY }: MouseEvent): void {
    const released = press;
    if (!released) return;
    const by = { x: clientX - released.down.clientX, y: clientY - released.down.clientY };
    if (Math.hypot(by.x, by.y) > DRAG_PIXELS) settle({ action: 'drag', by });
    else scope.setTimeout(() => press === released && settle(), CLICK_WAIT_MS);
  }

  scope.listen('pointerup', release);
  // The browser has taken the pointer over, to scroll or to drag.
  scope.listen('pointercancel', () => (isSettled = true));
  scope.listen('drop', (event: DragEvent) => {
    // Files come from outside the page, with no press.
    isSettled = !!event.dataTransfer?.files.length;
    release(event);
  });
  scope.listen('error', (event: ErrorEvent) => event.message && settle());
  return {
    begin(element, details, down) {
      settle();
      const circumstances = { target: targetOf(element), timestamp: Date.now() };
      press = { down, log: (changes) => add(element, { ...details, ...changes }, circumstances) };
      isSettled = false;
    },
    click({ detail }) {
      // A click by a key or a script counts no presses.
      if (!press || !detail) return false;
      settle();
      press = undefined;
      return true;
    },
  };
}

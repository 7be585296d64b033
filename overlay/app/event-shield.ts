import { localEvent } from '../platform/local-event.js';

const METHODS = ['stopImmediatePropagation', 'preventDefault'] as const;

/** Those methods as they were. */
export type EventMethods = Record<(typeof METHODS)[number], (this: Event) => void>;

/** Glowbug's own listeners on the window cancel these: its shortcut, and a copy that it fills itself. */
function isExempt(event: Event): boolean {
  const { type, key, ctrlKey, altKey, metaKey } = event as KeyboardEvent;
  if (type === 'copy') return true;
  return type === 'keydown' && (ctrlKey || altKey || metaKey || /^F\d/.test(key));
}

/**
 * A page's older listeners on the window hear an event before any that the overlay can add. Until `signal` aborts, they
 * can neither stop nor cancel one that is on its way to `element`. Returns the methods that still can.
 */
export function shieldEvents(element: HTMLElement, signal: AbortSignal): EventMethods {
  const prototype = Object.getPrototypeOf(localEvent('shield')) as EventMethods;
  const { stopImmediatePropagation, preventDefault } = prototype;
  const isShielded = (event: Event) =>
    !signal.aborted &&
    event.currentTarget === window &&
    !isExempt(event) &&
    event.composedPath().includes(element);

  for (const name of METHODS) {
    const original = prototype[name];
    function shielded(this: Event) {
      if (!isShielded(this)) original.call(this);
    }
    // `Reflect.set` does not throw where the page has frozen the prototype.
    Reflect.set(prototype, name, shielded);
    signal.addEventListener('abort', () => {
      // Under another tool's wrapper it has to stay, and only passes calls on.
      if (prototype[name] === shielded) prototype[name] = original;
    });
  }
  return { stopImmediatePropagation, preventDefault };
}

import { nullPrototype } from '../../src/browser/platform/null-prototype.js';
import { localEvent } from '../platform/local-event.js';
import { shieldEvents, type EventMethods } from './event-shield.js';

/** The overlay's controls listen for these. */
const HANDLED_EVENTS =
  'keydown input blur click mousedown pointerdown pointermove dragover dragleave drop'.split(' ');
/** The overlay needs only their default actions, which a page's focus trap or scroll lock would cancel. */
const HIDDEN_EVENTS = (
  'keyup keypress focus blur focusin focusout beforeinput paste cut dblclick auxclick contextmenu mouseup pointerup ' +
  'touchstart touchmove touchend wheel dragenter'
).split(' ');
/** What the controls read from an event. */
const COPIED_MEMBERS =
  'key code detail ctrlKey shiftKey altKey metaKey isComposing clientX clientY pointerId dataTransfer'.split(
    ' ',
  );

/** Gives the target a copy that the page cannot hear. Only the original has a default action. */
function deliverCopy(original: Event, target: EventTarget, unshielded: EventMethods): void {
  const copy = localEvent(original.type);
  copy.preventDefault();
  let isPrevented = false;
  for (const name of COPIED_MEMBERS) Reflect.set(copy, name, Reflect.get(original, name));
  Object.defineProperty(copy, 'defaultPrevented', nullPrototype({ get: () => isPrevented }));
  copy.preventDefault = () => {
    isPrevented = true;
    unshielded.preventDefault.call(original);
  };
  target.dispatchEvent(copy);
}

/**
 * Keeps what the user does in the overlay from the page's listeners, and so those from stopping or cancelling it,
 * until the returned function is called. Events are taken at the window, before they go down through the page.
 */
export function fenceEvents(element: HTMLElement): () => void {
  const controller = new AbortController();
  const { signal } = controller;
  const unshielded = shieldEvents(element, signal);

  function targetOf(event: Event): EventTarget | undefined {
    const path = event.composedPath();
    return path.includes(element) ? path[0] : undefined;
  }

  function divert(event: Event) {
    const target = targetOf(event);
    if (!target) return;
    unshielded.stopImmediatePropagation.call(event);
    deliverCopy(event, target, unshielded);
  }

  function hide(event: Event) {
    const target = targetOf(event);
    const { type, relatedTarget } = event as MouseEvent;
    const losesFocusToOverlay = (type === 'blur' || type === 'focusout') && relatedTarget === element;
    if (target || losesFocusToOverlay) unshielded.stopImmediatePropagation.call(event);
  }

  for (const type of HANDLED_EVENTS) addEventListener(type, divert, { capture: true, signal });
  for (const type of HIDDEN_EVENTS) addEventListener(type, hide, { capture: true, passive: true, signal });
  // The overlay's own way to the clipboard listens on the window too.
  addEventListener('copy', (event) => targetOf(event) && event.stopPropagation(), { capture: true, signal });
  return () => controller.abort();
}

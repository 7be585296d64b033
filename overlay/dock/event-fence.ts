import { localEvent } from '../platform/local-event.js';

/** The overlay's controls listen for these. */
const HANDLED_EVENTS = 'keydown input click mousedown pointerdown pointermove dragover dragleave drop'.split(
  ' ',
);
/** The overlay needs only their default actions, which a page's focus trap or scroll lock would cancel. */
const HIDDEN_EVENTS = (
  'keyup keypress focusin focusout beforeinput paste cut dblclick auxclick contextmenu mouseup pointerup ' +
  'touchstart touchmove touchend wheel dragenter'
).split(' ');
/** What the controls read from an event. */
const COPIED_MEMBERS =
  'key code ctrlKey shiftKey altKey metaKey isComposing clientX clientY pointerId dataTransfer'.split(' ');

/** Gives the target a copy that the page cannot hear. Only the original has a default action. */
function deliverCopy(original: Event, target: EventTarget): void {
  const copy = localEvent(original.type);
  copy.preventDefault();
  let isPrevented = false;
  for (const name of COPIED_MEMBERS) Reflect.set(copy, name, Reflect.get(original, name));
  Object.defineProperty(copy, 'defaultPrevented', { get: () => isPrevented });
  copy.preventDefault = () => {
    isPrevented = true;
    original.preventDefault();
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
  const root = element.shadowRoot!;
  let pressed: EventTarget | undefined;
  let isClickDue = false;

  function targetOf(event: Event): EventTarget | undefined {
    const path = event.composedPath();
    return path.includes(element) ? path[0] : undefined;
  }

  function divert(event: Event) {
    const target = targetOf(event);
    if (!target) return;
    event.stopImmediatePropagation();
    if (event.type === 'click') {
      if (event.defaultPrevented) return clickUnlessHeard(target);
      isClickDue = false;
    }
    if (event.type === 'mousedown') pressed = target;
    deliverCopy(event, target);
  }

  /** An older listener on the window comes before these, and may swallow or cancel a click. It is then made again. */
  function clickUnlessHeard(target: EventTarget) {
    isClickDue = true;
    setTimeout(() => {
      if (isClickDue) target.dispatchEvent(new MouseEvent('click', { bubbles: true, cancelable: true }));
      isClickDue = false;
    });
  }

  function hide(event: Event) {
    const target = targetOf(event);
    const { type, button, relatedTarget } = event as MouseEvent;
    if (target || (type === 'focusout' && relatedTarget === element)) event.stopImmediatePropagation();
    if (type === 'mouseup' && button === 0 && target && target === pressed) clickUnlessHeard(target);
  }

  for (const type of HANDLED_EVENTS) addEventListener(type, divert, { capture: true, signal });
  for (const type of HIDDEN_EVENTS) addEventListener(type, hide, { capture: true, passive: true, signal });
  // The overlay's own way to the clipboard listens on the window too.
  addEventListener('copy', (event) => targetOf(event) && event.stopPropagation(), { capture: true, signal });
  // A swallowed click that still had its effect must not have it twice.
  for (const type of ['change', 'submit'])
    root.addEventListener(type, () => (isClickDue = false), { capture: true, signal });
  return () => controller.abort();
}

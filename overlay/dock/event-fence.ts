const KEY_EVENTS = ['keydown', 'keyup', 'keypress'] as const;
/** The overlay handles none of these, and a page's focus trap would answer them by taking the focus back. */
const HIDDEN_EVENTS = ['focusin', 'focusout', 'beforeinput', 'paste', 'cut'];
const BUBBLING_EVENTS = (
  'input copy click dblclick auxclick contextmenu mousedown mouseup pointerdown pointerup ' +
  'touchstart touchmove touchend wheel dragenter dragover dragleave drop'
).split(' ');

/** Keeps what the user does in the overlay from the page's listeners, until the returned function is called. */
export function fenceEvents(element: HTMLElement): () => void {
  const controller = new AbortController();
  const { signal } = controller;

  /** Stopping a key as it bubbles is too late for capturing listeners, so the overlay gets a copy that cannot leave it. */
  function divert(event: KeyboardEvent) {
    const path = event.composedPath();
    if (!path.includes(element)) return;
    event.stopImmediatePropagation();
    const { key, code, ctrlKey, shiftKey, altKey, metaKey, isComposing } = event;
    const copy = new KeyboardEvent(event.type, {
      key,
      code,
      ctrlKey,
      shiftKey,
      altKey,
      metaKey,
      isComposing,
      bubbles: true,
      cancelable: true,
    });
    if (!path[0]!.dispatchEvent(copy)) event.preventDefault();
  }

  function hide(event: Event) {
    if (
      event.composedPath().includes(element) ||
      (event.type === 'focusout' && (event as FocusEvent).relatedTarget === element)
    ) {
      event.stopImmediatePropagation();
    }
  }

  for (const type of KEY_EVENTS) addEventListener(type, divert, { capture: true, signal });
  for (const type of HIDDEN_EVENTS) addEventListener(type, hide, { capture: true, signal });
  for (const type of BUBBLING_EVENTS)
    element.addEventListener(type, (event) => event.stopPropagation(), { passive: true, signal });
  return () => controller.abort();
}

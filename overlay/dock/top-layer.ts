import { MOVED_EVENT } from '../widgets/virtual-list.js';

const isModal = (node: unknown): node is HTMLDialogElement =>
  node instanceof HTMLDialogElement && node.isConnected && node.matches(':modal');

export function focusedElement(): Element | null {
  let element = document.activeElement;
  while (element?.shadowRoot?.activeElement) element = element.shadowRoot.activeElement;
  return element;
}

/** Opening a modal moves the focus into it, which finds the topmost one, even inside a shadow root. */
function focusedModal(): HTMLDialogElement | undefined {
  let node: Node | null = focusedElement();
  while (node && !isModal(node))
    node = (node as Element).assignedSlot ?? node.parentNode ?? (node as ShadowRoot).host ?? null;
  return node ?? undefined;
}

/**
 * Puts the element in the page, above everything, until the returned function is called. The top layer beats any
 * z-index, but all that is outside a modal dialog is inert, so while one is open the element lives inside it.
 */
export function keepOnTop(element: HTMLElement): () => void {
  const controller = new AbortController();
  const observer = new MutationObserver(place);
  const watch = (root: Node) =>
    observer.observe(root, { subtree: true, childList: true, attributeFilter: ['open'] });
  const dialogs = document.getElementsByTagName('dialog');
  /** In the order in which they opened. */
  let modals: HTMLDialogElement[] = [];

  /** The last to enter the top layer is on top. A browser without popovers has only the z-index. */
  function raise() {
    if (!element.showPopover || !element.isConnected) return;
    if (element.matches(':popover-open')) element.hidePopover();
    element.showPopover();
    element.shadowRoot!.dispatchEvent(new Event(MOVED_EVENT));
  }

  function place() {
    if (controller.signal.aborted) return;
    const focused = focusedModal();
    const others = [...new Set([...modals, ...dialogs])].filter(
      (dialog) => isModal(dialog) && dialog !== focused,
    );
    // The focus may still be in the overlay, inside the dialog that a new one has just covered.
    const isNew = others.some((dialog) => !modals.includes(dialog)) && modals.includes(focused!);
    modals = focused ? (isNew ? [focused, ...others] : [...others, focused]) : others;
    const parent = modals.at(-1) ?? document.documentElement;
    if (element.parentNode === parent) return;
    watch(parent.getRootNode());
    parent.append(element);
    raise();
  }

  const options = { capture: true, signal: controller.signal };
  addEventListener('focusin', () => queueMicrotask(place), options);
  addEventListener('fullscreenchange', raise, options);
  addEventListener(
    'toggle',
    ({ target, newState }) =>
      target !== element && newState === 'open' && !(target instanceof HTMLDetailsElement) && raise(),
    options,
  );
  element.setAttribute('popover', 'manual');
  watch(document);
  place();
  return () => {
    controller.abort();
    observer.disconnect();
    element.remove();
  };
}

import { MOVED_EVENT } from '../widgets/virtual-list.js';
import { last } from '../platform/last.js';
import { localEvent } from '../platform/local-event.js';
import { ignore } from '../../src/core/log/ignore.js';

/** A browser without `:modal` cannot tell, and an open dialog of either kind is a safe place. */
const isModal = (node: Node): node is HTMLDialogElement =>
  node.nodeName === 'DIALOG' &&
  node.isConnected &&
  (node as Element).matches(CSS.supports('selector(:modal)') ? ':modal' : '[open]');

/** Safari has only the prefixed name before 16.4. */
const fullScreenElement = () =>
  (Reflect.get(document, 'fullscreenElement') ??
    Reflect.get(document, 'webkitFullscreenElement')) as Element | null;

/** Where a child of the element that is full screen would show, inside open shadow roots too. */
function fullScreenParent(): Element | ShadowRoot | null {
  let element = fullScreenElement();
  while (element?.shadowRoot?.fullscreenElement) element = element.shadowRoot.fullscreenElement;
  return element?.shadowRoot ?? element;
}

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
 * z-index, but all that is outside a modal dialog or a full-screen element is inert, so the element lives inside those.
 */
export function keepOnTop(element: HTMLElement): () => void {
  const controller = new AbortController();
  const observer = new MutationObserver(place);
  const watch = (root: Node) =>
    observer.observe(root, {
      subtree: true,
      childList: true,
      attributeFilter: ['open', 'data-open', 'inert'],
    });
  const dialogs = document.getElementsByTagName('dialog');
  /** In the order in which they opened. */
  let modals: HTMLDialogElement[] = [];

  /** The last to enter the top layer is on top. A browser without popovers has only the z-index. */
  function raise() {
    if (element.showPopover && element.isConnected) {
      if (element.matches(':popover-open')) element.hidePopover();
      element.showPopover();
    }
    element.shadowRoot!.dispatchEvent(localEvent(MOVED_EVENT));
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
    // After `document.open()` there is no root element for a while.
    const parent = last(modals) ?? fullScreenParent() ?? document.firstElementChild;
    if (parent && element.parentNode !== parent) {
      watch(parent.getRootNode());
      parent.appendChild(element);
      raise();
    }
    // Focus traps make all but their own content inert.
    element.removeAttribute('inert');
    // A video, a canvas or a frame shows no children, so it has to make way. That fails only if it already has.
    if (document.fullscreenElement && element.hasAttribute('data-open') && !element.getClientRects().length)
      document.exitFullscreen().catch(ignore);
  }

  const options = { capture: true, signal: controller.signal };
  addEventListener('focusin', () => queueMicrotask(place), options);
  for (const type of ['fullscreenchange', 'webkitfullscreenchange'])
    addEventListener(
      type,
      () => {
        place();
        raise();
      },
      options,
    );
  addEventListener(
    'toggle',
    ({ target, newState }) =>
      target !== element && newState === 'open' && (target as Node).nodeName !== 'DETAILS' && raise(),
    options,
  );
  element.setAttribute('popover', 'manual');
  watch(document);
  place();
  return () => {
    controller.abort();
    observer.disconnect();
    element.parentNode?.removeChild(element);
  };
}

import type { ScreenOptions } from '../../core/config/capture-options.js';

const PRIVATE = '[data-glowbug-private],glowbug-overlay';
const MEDIA = 'img,image,video,audio,canvas,object,embed';
/** rrweb marks a field that was a password field before the page revealed it. */
const SECRET_FIELD =
  '[type=password i],[type=hidden i],[data-rr-is-password],[autocomplete*=password i],[autocomplete*=cc- i],[autocomplete*=one-time-code i]';

/** Which parts of a page a recording may show. */
export interface Visibility {
  /** For the elements that are recorded as empty boxes. */
  blockSelector: string;
  isBlocked(node: Node | null): boolean;
  isUnmasked(node: Node | null): boolean;
  isSecretField(node: Node | null): boolean;
}

const asElement = (node: Node | null) =>
  node?.nodeType === Node.ELEMENT_NODE ? (node as Element) : undefined;

/** Like `closest`, but it also looks out of shadow roots and frames. */
function isInside(start: Node | null, selector: string): boolean {
  let node: Node | null | undefined = start;
  while (node) {
    if ((asElement(node) ?? node.parentElement)?.closest(selector)) return true;
    const root = node.getRootNode();
    if (root.nodeType === Node.DOCUMENT_FRAGMENT_NODE) node = (root as ShadowRoot).host;
    else node = root === document ? undefined : (root as Document).defaultView?.frameElement;
  }
  return false;
}

/** Throws if a selector is not valid. */
export function createVisibility({ unmask = [], block = [] }: ScreenOptions): Visibility {
  for (const selector of [...unmask, ...block]) document.documentElement.matches(selector);
  const shown = unmask.join();
  const hidden = [PRIVATE, ...block].join();
  return {
    blockSelector: `${hidden},${shown ? `:is(${MEDIA}):not(:is(${shown}),:is(${shown}) *)` : MEDIA}`,
    isBlocked: (node) => isInside(node, hidden),
    isUnmasked: (node) => !!shown && isInside(node, shown) && !isInside(node, hidden),
    isSecretField: (node) => !!asElement(node)?.matches(SECRET_FIELD),
  };
}

/** Longer text is content, not a name. It is left out whole, since a secret that was cut would get past the mask. */
const MAX_NAME_LENGTH = 80;
const MAX_NODES_READ = 100;
const ELEMENT_NODE = 1;
const TEXT_NODE = 3;

const ROLES = new Map([
  ['a', 'link'],
  ['button', 'button'],
  ['summary', 'button'],
  ['select', 'combobox'],
  ['textarea', 'textbox'],
  ['submit', 'button'],
  ['reset', 'button'],
  ['image', 'button'],
  ['file', 'button'],
  ['checkbox', 'checkbox'],
  ['radio', 'radio'],
  ['range', 'slider'],
]);
const EDITABLE = '[contenteditable]:not([contenteditable=false])';
/** What the user wrote or chose, what nobody sees, and what the page marks as not to be read. */
const UNREAD = `textarea,select,script,style,${EDITABLE},[data-glowbug-private]`;

/** Old libraries replace the global `Element`, so `instanceof` cannot tell. */
export const isElement = (node: unknown): node is Element => (node as Node | null)?.nodeType === ELEMENT_NODE;

/** Its ARIA role if it is a control or declares one, and else its tag. */
export function roleOf(element: Element): string {
  const tag = element.localName;
  const implied =
    tag === 'input' ? (ROLES.get((element as HTMLInputElement).type) ?? 'textbox') : ROLES.get(tag);
  return element.getAttribute('role') || implied || (element.matches(EDITABLE) ? 'textbox' : tag);
}

function isUnread(element: Element): boolean {
  const { host } = element.getRootNode() as Partial<ShadowRoot>;
  return !!element.closest(UNREAD) || (isElement(host) && isUnread(host));
}

/** Reads no styles, which would make the browser lay the page out. */
function textOf(element: Element | null | undefined): string {
  if (!element || isUnread(element)) return '';
  const unvisited: Node[] = [element];
  let text = '';
  for (let count = 0; unvisited.length; count++) {
    const node = unvisited.pop()!;
    if (count > MAX_NODES_READ || node.childNodes.length > MAX_NODES_READ) return '';
    if (node.nodeType === TEXT_NODE) text += node.nodeValue;
    if (!isElement(node) || node.matches(UNREAD)) continue;
    const slotted = node.localName === 'slot' ? (node as HTMLSlotElement).assignedNodes() : [];
    text += node.getAttribute('alt') ?? '';
    unvisited.push(...[...(slotted.length ? slotted : node.childNodes)].reverse());
  }
  return text;
}

export type LabelFinder = (field: Element) => Element | null | undefined;

/** It searches the whole tree, so it suits one field and not many. `field.labels` takes three times as long. */
const ownLabel: LabelFinder = (field) =>
  field.closest('label:not([for])') ??
  (field.id
    ? (field.getRootNode() as ParentNode).querySelector(
        `label[for="${field.id.replace(/["\\\n]/g, '\\$&')}"]`,
      )
    : null);

/** What a person would call it: its label, or its own short text. Never a field's value. */
export function nameOf(element: Element, labelOf = ownLabel): string {
  if (element.closest('[data-glowbug-private]')) return '';
  const root = element.getRootNode() as Partial<Document>;
  const labelIds = element.getAttribute('aria-labelledby')?.split(' ') ?? [];
  const isInput = element.localName === 'input';
  const sources = [
    () => labelIds.map((id) => textOf(root.getElementById?.(id))).join(' '),
    () => element.getAttribute('aria-label'),
    () => element.matches('input,select,textarea') && textOf(labelOf(element)),
    () =>
      isInput && element.matches('[type=submit],[type=button],[type=reset]') && element.getAttribute('value'),
    () => element.localName !== 'form' && textOf(element),
    () => element.getAttribute('placeholder'),
    () => element.getAttribute('title'),
  ];
  for (const source of sources) {
    const name = (source() || '').replace(/\s+/g, ' ').trim();
    if (name && name.length <= MAX_NAME_LENGTH) return name;
  }
  return '';
}

import { isElement, nameOf, roleOf } from './element-name.js';

/** Names are compared only among this many elements of one role. Further down, an element's position has to do. */
export const MAX_COMPARED = 200;

/** Above this, a search for a role takes over a millisecond. One for a single tag is ten times as fast. */
const LARGE_PAGE_ELEMENTS = 4000;

const CONTROL =
  'a,button,input,select,textarea,label,summary,[role=button],[role=link],[role=tab],[role=option],' +
  '[role^=menuitem],[role=checkbox],[role=radio],[role=switch]';
const EDITOR = '[contenteditable]:not([contenteditable=false])';
/** A narrower `svg` is an icon, whose shapes are not targets of their own. */
const MIN_DRAWING_PIXELS = 64;

const isInIcon = (element: Element) =>
  ((element as SVGElement).ownerSVGElement?.clientWidth ?? Infinity) < MIN_DRAWING_PIXELS;

/** The tags that can imply each role. Any other role is a tag's own name. */
const TAGS = new Map([
  ['link', 'a'],
  ['button', 'button,summary,input'],
  ['combobox', 'select'],
  ['textbox', 'input,textarea,[contenteditable]'],
  ['checkbox', 'input'],
  ['radio', 'input'],
  ['slider', 'input'],
]);

/**
 * What the page's own handlers may be about to change about an element. Counting it among its peers takes too long
 * for the page's event, so the captures do that later, from this.
 */
export interface TargetSnapshot {
  element: Element;
  role: string;
  name: string;
  /** In document order, and a superset of the elements with its role. On a large page, only those with its tag. */
  candidates: NodeListOf<Element>;
  isLargePage: boolean;
  /** For a control: its own text, and that of the first candidates. */
  text?: string | null;
  candidateTexts: (string | null)[];
  /** The element whose shadow root it is in. */
  host?: TargetSnapshot;
}

export function candidatesFor(root: ParentNode, role: string): NodeListOf<Element> {
  const tag = /^[a-z][\w-]*$/i.test(role) ? role : 'a';
  return root.querySelectorAll(`${TAGS.get(role) ?? tag},[role]`);
}

/** What a click on this path meant: the control or editor around it, or else the element itself. */
export const clickedIn = (path: Element[]): Element | undefined =>
  path.find((element) => element.matches(`${CONTROL},${EDITOR}`)) ??
  path.find((element) => element.localName !== 'slot' && !isInIcon(element));

export function snapshotTarget(element: Element): TargetSnapshot {
  const root = element.getRootNode() as ParentNode & Partial<ShadowRoot>;
  const role = roleOf(element);
  const isLargePage = !!element.ownerDocument.getElementsByTagName('*')[LARGE_PAGE_ELEMENTS];
  const candidates = isLargePage
    ? root.querySelectorAll(element.localName.replace(/\W/g, '\\$&'))
    : candidatesFor(root, role);
  // A container's text may be the whole page's.
  const controlText = (one: Element) =>
    one.localName === 'button' || one.matches(CONTROL) ? one.textContent : null;
  const text = controlText(element);
  const candidateTexts: (string | null)[] = [];
  for (const candidate of text ? candidates : []) {
    if (candidate === element || candidateTexts.length >= MAX_COMPARED) break;
    candidateTexts.push(controlText(candidate));
  }
  const host = isElement(root.host) ? snapshotTarget(root.host) : undefined;
  return { element, role, name: nameOf(element), candidates, isLargePage, text, candidateTexts, host };
}

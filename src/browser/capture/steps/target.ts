import { isElement, nameOf, roleOf } from '../../instrument/steps/element-name.js';

/** An element, named in ways that outlast a new build: nothing here depends on a class name. */
export type Target = {
  role: string;
  name?: string;
  testId?: string;
  id?: string;
  /** Its `name` attribute. */
  field?: string;
  /** How many elements with its role, name and test id come before it. */
  nth?: number;
  /** How many with its role come before it. It decides where the name is masked. */
  place?: number;
  /** The element whose shadow root it is in. */
  host?: Target;
};

/** Counting is done during the page's own event, so further down a list `place` has to do without `nth`. */
export const MAX_COMPARED = 200;
const MAX_ATTRIBUTE_LENGTH = 100;
const CONTROL =
  'a,button,input,select,textarea,label,summary,[role=button],[role=link],[role=tab],[role=option],' +
  '[role^=menuitem],[role=checkbox],[role=radio],[role=switch]';

function attribute(element: Element, name: string): string | undefined {
  const value = element.getAttribute(name);
  return value && value.length <= MAX_ATTRIBUTE_LENGTH ? value : undefined;
}

export const testIdOf = (element: Element): string | undefined =>
  attribute(element, 'data-testid') ?? attribute(element, 'data-test') ?? attribute(element, 'data-cy');

/** The elements under `root` that have this role, in the document's order. */
export function withRole(root: ParentNode, role: string): Element[] {
  const tag = /^[a-z][\w-]*$/i.test(role) ? `${role},` : '';
  const candidates = root.querySelectorAll(
    `${tag}a,button,summary,select,textarea,input,[role],[contenteditable]`,
  );
  return [...candidates].filter((element) => roleOf(element) === role);
}

/** What was meant by a click on this path: the control around an icon, or else the very element. */
export const clickedIn = (path: Element[]): Element | undefined =>
  path.find((element) => element.matches(CONTROL)) ?? path.find((element) => !element.matches('svg *,slot'));

export function targetOf(element: Element): Target {
  const root = element.getRootNode() as ParentNode & Partial<ShadowRoot>;
  const role = roleOf(element);
  const name = nameOf(element);
  const testId = testIdOf(element);
  const peers = withRole(root, role);
  const place = peers.indexOf(element);
  const earlier = place > 0 && place <= MAX_COMPARED ? peers.slice(0, place) : [];
  const nth = earlier.filter((peer) => testIdOf(peer) === testId && nameOf(peer) === name).length;
  const host = isElement(root.host) && targetOf(root.host);
  const all = {
    role,
    name,
    testId,
    id: attribute(element, 'id'),
    field: attribute(element, 'name'),
    nth,
    place,
    host,
  };
  return Object.fromEntries(Object.entries(all).filter(([, value]) => value)) as Target;
}

/** Such as `button "Apply coupon"`, or `button "Remove" (3)` for the third of them. */
export function describeTarget({ role, name, testId, id, field, nth }: Target): string {
  const handle = testId ?? field ?? id;
  const label = name ? ` "${name}"` : handle ? ` #${handle}` : '';
  return role + label + (nth ? ` (${nth + 1})` : '');
}

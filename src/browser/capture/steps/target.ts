import { nameOf, roleOf, type LabelFinder } from '../../instrument/steps/element-name.js';
import {
  candidatesFor,
  MAX_COMPARED,
  snapshotTarget,
  type TargetSnapshot,
} from '../../instrument/steps/target-snapshot.js';
import { recordedFrameOf } from './frames.js';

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
  /** How many with its role come before it. It decides where the name is masked, or `nth` was not counted. */
  place?: number;
  /** For a hover, in place of the members above. */
  cssPath?: string;
  /** The element whose shadow root it is in. */
  host?: Target;
  /** The frame that it is in. */
  frame?: Target;
};

const MAX_ATTRIBUTE_LENGTH = 100;

function attribute(element: Element, name: string): string | undefined {
  const value = element.getAttribute(name);
  return value && value.length <= MAX_ATTRIBUTE_LENGTH ? value : undefined;
}

export const testIdOf = (element: Element): string | undefined =>
  attribute(element, 'data-testid') ?? attribute(element, 'data-test') ?? attribute(element, 'data-cy');

export const withRole = (candidates: Iterable<Element>, role: string): Element[] =>
  [...candidates].filter((element) => roleOf(element) === role);

/** Finds the labels of many fields with one search of their tree, which the page may have detached by now. */
export function labelFinder(): LabelFinder {
  const labelsByRoot = new Map<Node, Map<string | null, Element>>();
  return (field) => {
    const root = field.getRootNode() as ParentNode;
    if (!labelsByRoot.has(root)) {
      const labels = [...root.querySelectorAll('label[for]')].reverse();
      labelsByRoot.set(root, new Map(labels.map((label) => [label.getAttribute('for'), label])));
    }
    return field.closest('label:not([for])') ?? labelsByRoot.get(root)?.get(field.getAttribute('id'));
  };
}

function countEarlierNamesakes(
  { element, name, text, candidates, candidateTexts }: TargetSnapshot,
  earlier: Element[],
): number {
  const testId = testIdOf(element);
  const labelOf = labelFinder();
  const textsThen = new Map(candidateTexts.map((then, index) => [candidates[index], then]));
  function hadTheName(peer: Element): boolean {
    const then = textsThen.get(peer);
    // The step itself may have changed it, as when "Selected" moves from one button to another.
    return then && then !== peer.textContent ? then === text : nameOf(peer, labelOf) === name;
  }
  return earlier.filter((peer) => testIdOf(peer) === testId && hadTheName(peer)).length;
}

/** On a large page, those with another tag were not in the snapshot, and are taken as they are now. */
function candidatesBefore({ element, role, candidates, isLargePage }: TargetSnapshot): Element[] {
  const before = (list: Element[]) => list.slice(0, Math.max(list.indexOf(element), 0));
  const now = isLargePage ? before([...candidatesFor(element.getRootNode() as ParentNode, role)]) : [];
  return [...before([...candidates]), ...now.filter(({ localName }) => localName !== element.localName)];
}

export function frameTargetOf(view: Window | null): Target | undefined {
  const frame = recordedFrameOf(view);
  return frame ? targetOf(snapshotTarget(frame)) : undefined;
}

/** This is too slow for the page's own event on a large page, so it runs in the queue. */
export function targetOf(snapshot: TargetSnapshot): Target {
  const { element, role, name, host } = snapshot;
  const earlier = withRole(candidatesBefore(snapshot), role);
  const all = {
    role,
    name,
    testId: testIdOf(element),
    id: attribute(element, 'id'),
    field: attribute(element, 'name'),
    nth: earlier.length <= MAX_COMPARED && countEarlierNamesakes(snapshot, earlier),
    place: earlier.length,
    host: host && targetOf(host),
    frame: frameTargetOf(element.ownerDocument.defaultView),
  };
  return Object.fromEntries(Object.entries(all).filter(([, value]) => value)) as Target;
}

/** Such as `button "Apply coupon"`, or `button "Remove" (3)` for the third of them. */
export function describeTarget({ role, name, testId, id, field, nth }: Target): string {
  const handle = testId ?? field ?? id;
  const label = name ? ` "${name}"` : handle ? ` #${handle}` : '';
  return role + label + (nth ? ` (${nth + 1})` : '');
}

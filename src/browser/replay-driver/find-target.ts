import { nameOf } from '../capture/page/steps/element-name.js';
import { MAX_COMPARED, testIdOf, withRole, type Target } from '../capture/page/steps/target.js';
import { equalsBarMasks, MASK } from '../../core/replay/wildcards.js';

/** A report of the first release has only a selector, and any report may have anything. */
export type Sought = Partial<Target> & { selector?: string };

const isShown = (element: Element) => element.getClientRects().length > 0;
/** A count, a price or a time in a name may differ, as in "Cart (2)". */
const withoutNumbers = (name: string) => name.replace(/\d+/g, '0');
/** Frameworks number the ids that they make, and another build may give that number to another element. */
const isStableId = (id: string | undefined) => !!id && !/\d|:|«|_r_/.test(id);

/** By the whole selector, or else without its class names, if that leaves no doubt. */
function bySelector(selector: string): Element | undefined {
  for (const attempt of [
    selector,
    selector.replace(/\.[^\s.]+/g, ''),
    /#[\w-]+(?=[^\s]*$)/.exec(selector)?.[0],
  ]) {
    try {
      const found = document.querySelectorAll(attempt ?? '');
      if (found.length === 1) return found[0];
    } catch {
      // A class name such as `md:flex` makes it no selector.
    }
  }
  return undefined;
}

/** The element that a step names. It gives none rather than guess, since a wrong step would prove nothing. */
export function findTarget(target: Sought, placeholders: string[] = []): Element | undefined {
  const { role, name = '', testId, id, field, nth = 0, place = 0, host, selector } = target;
  if (!role) return selector ? bySelector(selector) : undefined;
  const root = host ? findTarget(host, placeholders)?.shadowRoot : document;
  if (!root) return undefined;
  const peers = withRole(root, role);
  const only = (found: Element[]) => (found.length === 1 ? found[0] : undefined);
  const byId = isStableId(id) ? only(peers.filter((peer) => peer.getAttribute('id') === id)) : undefined;
  if (byId) return byId;

  // A production build may strip test ids.
  const tagged = testId ? peers.filter((peer) => testIdOf(peer) === testId) : [];
  const named = (tagged.length ? tagged : peers).map((element) => ({ element, name: nameOf(element) }));
  const where = (accepts: (actual: string) => boolean) =>
    named.filter((peer) => accepts(peer.name)).map(({ element }) => element);
  const alike = where((actual) => equalsBarMasks(name, actual));
  // Names that differed, and so were not counted in `nth`, may be alike once they are masked.
  const placed = peers[place];
  if ((MASK.test(name) || place > MAX_COMPARED) && placed && alike.includes(placed)) return placed;
  const exactly = alike.filter((element) => testIdOf(element) === testId);
  const found = exactly[nth] ?? alike[nth];
  // A name that is all mask fits anything.
  if (found && (alike.length === 1 || !name || name.split(MASK).join(''))) return found;
  const placedName = placed && nameOf(placed);
  const showsStandIn = placeholders.some((text) => text.length > 1 && placedName?.includes(text));
  if (placedName && (showsStandIn || withoutNumbers(placedName) === withoutNumbers(name))) return placed;
  if (nth) return undefined;
  return (
    only(tagged) ??
    only(peers.filter((peer) => field && peer.getAttribute('name') === field)) ??
    only(peers.filter((peer) => id && peer.getAttribute('id') === id)) ??
    only(where((actual) => !!name && withoutNumbers(actual) === withoutNumbers(name))) ??
    found
  );
}

/** For what a hidden element is in, such as a menu that opens under the pointer. Nothing if it is shown itself. */
export function shownAncestor(element: Element): Element | undefined {
  const isSeen = (one: Element) => isShown(one) && getComputedStyle(one).visibility !== 'hidden';
  let ancestor: Element | null = element;
  while (ancestor && !isSeen(ancestor)) ancestor = ancestor.parentElement;
  return ancestor && ancestor !== element ? ancestor : undefined;
}

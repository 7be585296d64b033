import { nameOf } from '../instrument/steps/element-name.js';
import { candidatesFor, MAX_COMPARED } from '../instrument/steps/target-snapshot.js';
import { cssPathOf, isStableId } from '../capture/steps/css-path.js';
import { labelFinder, testIdOf, withRole, type Target } from '../capture/steps/target.js';
import { equalsExceptMasks, MASK } from '../../core/replay/wildcards.js';

/** A report from the first release has only a selector, and any member may be missing from an untrusted report. */
export type TargetQuery = Omit<Partial<Target>, 'frame'> & { selector?: string };

const isShown = (element: Element) => element.getClientRects().length > 0;
/** A count, a price or a time in a name may differ, as in "Cart (2)". */
const withoutNumbers = (name: string) => name.replace(/\d+/g, '0');

/** Tries the whole selector, then the selector without class names, then its id. The match must be unique. */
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
      // A class name such as `md:flex` makes the selector invalid.
    }
  }
  return undefined;
}

/** Of the peers that match the selector, the one nearest to the recorded position. Another build may have none. */
function nearestMatch(
  peers: Element[],
  accepts: (peer: Element) => boolean,
  selector: string,
  place: number,
): Element | undefined {
  try {
    const matching = peers.flatMap((peer, index) =>
      peer.matches(selector) && accepts(peer) ? [{ peer, distance: Math.abs(index - place) }] : [],
    );
    return matching.sort((a, b) => a.distance - b.distance)[0]?.peer;
  } catch {
    // The selector is invalid.
    return undefined;
  }
}

/** Finds a step's element. It does not guess, because a step on the wrong element would prove nothing. */
export function findTarget(target: TargetQuery, placeholders: string[] = []): Element | undefined {
  const { role, name = '', testId, id, field, nth = 0, place = 0, host, selector, cssPath } = target;
  if (!role) return selector ? bySelector(selector) : undefined;
  const root = host ? findTarget(host, placeholders)?.shadowRoot : document;
  if (!root) return undefined;
  const peers = withRole(candidatesFor(root, role), role);
  const only = (found: Element[]) => (found.length === 1 ? found[0] : undefined);
  if (cssPath) return only(peers.filter((peer) => cssPathOf(peer) === cssPath));
  const labelOf = labelFinder();
  const byId = isStableId(id) ? only(peers.filter((peer) => peer.getAttribute('id') === id)) : undefined;
  if (byId) return byId;
  // Far down a large page, the position shifts with every element that is drawn differently.
  const hasName = (peer: Element) => equalsExceptMasks(name, nameOf(peer));
  const nearest = selector && place > MAX_COMPARED && nearestMatch(peers, hasName, selector, place);
  if (nearest) return nearest;

  // A production build may strip test ids.
  const tagged = testId ? peers.filter((peer) => testIdOf(peer) === testId) : [];
  const named = (tagged.length ? tagged : peers).map((element) => ({
    element,
    name: nameOf(element, labelOf),
  }));
  const where = (accepts: (actual: string) => boolean) =>
    named.filter((peer) => accepts(peer.name)).map(({ element }) => element);
  const alike = where((actual) => equalsExceptMasks(name, actual));
  // Masking can make different names equal, and `nth` was counted before that, so the position decides.
  const placed = peers[place];
  if ((MASK.test(name) || place > MAX_COMPARED) && placed && alike.includes(placed)) return placed;
  const exactly = alike.filter((element) => testIdOf(element) === testId);
  const found = exactly[nth] ?? alike[nth];
  // A name that is all mask fits anything.
  if (found && (alike.length === 1 || !name || name.split(MASK).join(''))) return found;
  const placedName = placed && nameOf(placed);
  const showsPlaceholder = placeholders.some((text) => text.length > 1 && placedName?.includes(text));
  if (placedName && (showsPlaceholder || withoutNumbers(placedName) === withoutNumbers(name))) return placed;
  if (nth) return undefined;
  return (
    only(tagged) ??
    only(peers.filter((peer) => field && peer.getAttribute('name') === field)) ??
    only(peers.filter((peer) => id && peer.getAttribute('id') === id)) ??
    only(where((actual) => !!name && withoutNumbers(actual) === withoutNumbers(name))) ??
    found
  );
}

/**
 * The nearest visible ancestor of a hidden element, such as a menu that opens on hover. Undefined for a visible
 * element.
 */
export function shownAncestor(element: Element): Element | undefined {
  const isSeen = (one: Element) => isShown(one) && getComputedStyle(one).visibility !== 'hidden';
  let ancestor: Element | null = element;
  while (ancestor && !isSeen(ancestor)) ancestor = ancestor.parentElement;
  return ancestor && ancestor !== element ? ancestor : undefined;
}

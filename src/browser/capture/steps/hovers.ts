import { HOVER_REQUEST_MS } from '../../../core/replay/window-events.js';
import { isElement, roleOf } from '../../instrument/steps/element-name.js';
import { clickedIn } from '../../instrument/steps/target-snapshot.js';
import type { EffectScope } from '../../platform/effect-scope.js';
import { cssPathOf } from './css-path.js';
import type { StepLog } from './step-log.js';
import { frameTargetOf, type Target } from './target.js';

const MAX_KEPT = 3;
/** A page that throws at every move of the pointer must not push the user's other steps out of a report. */
const MAX_LOGGED_BETWEEN_CLICKS = 10;
const PATH_PARTS_IN_MESSAGE = 3;

interface Hover {
  element: Element;
  /** Made at once, because the failure may remove the element. */
  target: Target;
  timestamp: number;
}

/** Hovers are too many to log, so only those that may have led to a failure are, once it has happened. */
export interface Hovers {
  requestStarted(timestamp: number): void;
  /** Logs the latest hover since the last click, and the last few that a request followed. */
  flush(): void;
}

export function watchHovers(scope: EffectScope, steps: StepLog): Hovers {
  let latest: Hover | undefined;
  let kept: Hover[] = [];
  /** A browser that has not seen the pointer yet takes it to be in the corner. */
  let place = '0,0';
  let loggedCount = 0;

  function hasMoved({ clientX, clientY }: PointerEvent): boolean {
    const before = place;
    place = `${clientX},${clientY}`;
    return place !== before;
  }

  // The browser also fires this when the page changes under a pointer that is at rest.
  scope.listen('pointerover', (event: PointerEvent) => {
    if (!hasMoved(event) || event.pointerType === 'touch' || event.buttons) return;
    const element = elementOf(event);
    latest = element && { element, target: pathTargetOf(element), timestamp: Date.now() };
  });
  scope.listen('pointerdown', (event: PointerEvent) => {
    hasMoved(event);
    // A click is repeated with the hover that led to it.
    const clicked = elementOf(event);
    kept = kept.filter(({ element }) => element !== clicked);
    latest = undefined;
    loggedCount = 0;
  });

  function log({ target, timestamp }: Hover): void {
    if (loggedCount >= MAX_LOGGED_BETWEEN_CLICKS) return;
    loggedCount++;
    const frame = frameTargetOf(window);
    const where = target.cssPath!.split(' > ').slice(-PATH_PARTS_IN_MESSAGE).join(' > ');
    const details = { action: 'hover', target: { ...target, ...(frame && { frame }) } };
    steps.note(`hover over ${where}`, details, timestamp);
  }

  function keepLatest(): void {
    if (latest) kept = [...kept, latest].slice(-MAX_KEPT);
    latest = undefined;
  }

  return {
    requestStarted(timestamp) {
      if (latest && timestamp - latest.timestamp < HOVER_REQUEST_MS) keepLatest();
    },
    flush() {
      keepLatest();
      kept.splice(0).forEach(log);
    },
  };
}

function elementOf(event: Event): Element | undefined {
  const elements = event.composedPath().filter(isElement);
  return elements.some(({ localName }) => localName === 'glowbug-overlay') ? undefined : clickedIn(elements);
}

/** The user did not choose this element, so its text is not read. */
function pathTargetOf(element: Element): Target {
  const { host } = element.getRootNode() as Partial<ShadowRoot>;
  return {
    role: roleOf(element),
    cssPath: cssPathOf(element),
    ...(isElement(host) && { host: pathTargetOf(host) }),
  };
}

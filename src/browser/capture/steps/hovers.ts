import { isElement } from '../../instrument/steps/element-name.js';
import { clickedIn, snapshotTarget } from '../../instrument/steps/target-snapshot.js';
import type { EffectScope } from '../../platform/effect-scope.js';
import type { StepLog } from './step-log.js';
import { targetOf } from './target.js';

/** A request that starts this soon after the pointer has entered an element may be for its tooltip or preview. */
const REQUEST_WITHIN_MS = 1000;
const MAX_KEPT = 3;
/** A page that throws at every move of the pointer must not push the user's other steps out of a report. */
const MAX_LOGGED_BETWEEN_CLICKS = 10;

interface Hover {
  path: EventTarget[];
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
  let place = '';
  let loggedCount = 0;

  function hasMoved({ clientX, clientY }: PointerEvent): boolean {
    const before = place;
    place = `${clientX},${clientY}`;
    return place !== before;
  }

  // The browser also fires this when the page changes under a pointer that is at rest.
  scope.listen('pointerover', (event: PointerEvent) => {
    if (hasMoved(event) && event.pointerType !== 'touch' && !event.buttons)
      latest = { path: event.composedPath(), timestamp: Date.now() };
  });
  scope.listen('pointerdown', (event: PointerEvent) => {
    hasMoved(event);
    // A click is repeated with the hover that led to it.
    const clicked = elementOf(event.composedPath());
    kept = kept.filter(({ path }) => elementOf(path) !== clicked);
    latest = undefined;
    loggedCount = 0;
  });

  function log({ path, timestamp }: Hover): void {
    const element = elementOf(path);
    if (!element || loggedCount++ >= MAX_LOGGED_BETWEEN_CLICKS) return;
    // The user did not choose this element, so its text is not recorded.
    const target = { ...targetOf(snapshotTarget(element)), name: '[masked]' };
    steps.note(`hover over ${target.role}`, { action: 'hover', target }, timestamp);
  }

  function keepLatest(): void {
    if (latest) kept = [...kept, latest].slice(-MAX_KEPT);
    latest = undefined;
  }

  return {
    requestStarted(timestamp) {
      if (latest && timestamp - latest.timestamp < REQUEST_WITHIN_MS) keepLatest();
    },
    flush() {
      keepLatest();
      kept.splice(0).forEach(log);
    },
  };
}

function elementOf(path: EventTarget[]): Element | undefined {
  const elements = path.filter(isElement);
  return elements.some(({ localName }) => localName === 'glowbug-overlay') ? undefined : clickedIn(elements);
}

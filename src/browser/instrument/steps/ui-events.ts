import type { StepOptions } from '../../../core/config/capture-options.js';
import type { EffectScope } from '../../platform/effect-scope.js';
import type { RawQueue } from '../raw-queue.js';
import { isElement } from './element-name.js';
import { clickedIn, snapshotTarget, type TargetSnapshot } from './target-snapshot.js';

const FIELD_EVENTS = ['focusin', 'beforeinput', 'input', 'change', 'submit'];
const POINTER_EVENTS = ['pointerdown', 'click', 'dblclick'];
const OTHER_EVENTS = ['pointerup', 'pointercancel', 'drop', 'keydown', 'keyup'];
const MAY_BE_STEP = /down|click|input|change|submit/;
/** Where a click lands on one of these decides what it does. */
const SURFACE = 'canvas,svg,svg *,dialog,div,[contenteditable]';
const SELECTOR_DEPTH = 3;

/** A field as it was during the event. */
export type FieldState = {
  type?: string;
  text: string;
  checked?: boolean;
  positions: number[];
  files?: number;
};

/** A DOM event that may be a step of the user's. */
export interface UiEvent {
  type: 'ui';
  event: Event;
  /** For a click, the control that was meant. */
  element: Element;
  /** The clicks and keys that were being handled when this event was dispatched. */
  during: Event[];
  /** Most events need no snapshot, so the captures ask for one. One that has to wait for them has it taken at once. */
  target: () => TargetSnapshot;
  value?: FieldState;
  pointer?: { selector: string; position?: { x: number; y: number }; isDisabled: boolean };
}

function fieldState(field: Element): FieldState {
  const {
    type,
    value,
    checked,
    files,
    selectedOptions = [],
  } = field as Partial<HTMLInputElement & Pick<HTMLSelectElement, 'selectedOptions'>>;
  return {
    type,
    text:
      (field.matches('input,textarea') ? value : field.matches('[contenteditable]') && field.textContent) ||
      '',
    checked,
    positions: [...selectedOptions].map(({ index }) => index),
    files: files?.length,
  };
}

function pointerState(event: MouseEvent, element: Element, path: Element[]): UiEvent['pointer'] {
  const parts = path.slice(0, SELECTOR_DEPTH).map((one) => {
    const id = one.getAttribute('id');
    return [one.localName + (id ? `#${id}` : ''), ...one.classList].slice(0, 3).join('.');
  });
  const box = event.isTrusted && element.matches(SURFACE) ? element.getBoundingClientRect() : undefined;
  return {
    selector: parts.reverse().join(' > '),
    position: box && {
      x: Math.round(event.clientX - box.x - element.clientLeft),
      y: Math.round(event.clientY - box.y - element.clientTop),
    },
    isDisabled: element.matches(':disabled'),
  };
}

/** `frameRoot` is the root element of a frame to listen in, instead of this window. */
export function instrumentUiEvents(
  scope: EffectScope,
  queue: RawQueue,
  { clicks = true, inputs = true }: StepOptions,
  frameRoot?: Element,
): void {
  if (!globalThis.document || !(clicks || inputs)) return;
  const watchedRoots = new WeakSet<Node>([document]);
  let dispatching: Event[] = [];
  /** One click on a checkbox is several events, which share a snapshot. */
  let latest: TargetSnapshot | undefined;

  function snapshotOf(element: Element): TargetSnapshot {
    if (latest?.element !== element) latest = snapshotTarget(element);
    return latest;
  }

  function onEvent(event: Event): void {
    const path = event.composedPath().filter(isElement);
    const [hit] = path;
    if (!hit || path.some(({ localName }) => localName === 'glowbug-overlay')) return;
    const isPointer = POINTER_EVENTS.includes(event.type);
    const element = (isPointer && clickedIn(path)) || hit;
    const during = dispatching.filter(({ eventPhase }) => eventPhase);
    if (event.type !== 'input' && event.type !== 'change') latest = undefined;
    const snapshot = !queue.subscriber && MAY_BE_STEP.test(event.type) ? snapshotOf(element) : undefined;
    dispatching = [...during, event];
    queue.emit({
      type: 'ui',
      event,
      element,
      during,
      target: () => snapshot ?? snapshotOf(element),
      value: FIELD_EVENTS.includes(event.type) ? fieldState(element) : undefined,
      pointer: isPointer ? pointerState(event as MouseEvent, element, path) : undefined,
    });

    // These two events do not leave a shadow root.
    const root = element.getRootNode();
    if (watchedRoots.has(root) || !('host' in root)) return;
    watchedRoots.add(root);
    for (const type of ['change', 'submit']) scope.listen(type, onEvent, root);
  }

  for (const type of clicks ? [...FIELD_EVENTS, ...POINTER_EVENTS, ...OTHER_EVENTS] : FIELD_EVENTS)
    scope.listen(type, onEvent, frameRoot);
}

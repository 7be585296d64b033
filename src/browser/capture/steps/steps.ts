import type { EventDraft, JsonObject } from '../../../core/log/event.js';
import { INFO } from '../../../core/log/priorities.js';
import { cutText } from '../../../core/log/text.js';
import type { EffectScope } from '../../platform/effect-scope.js';
import { isElement } from '../../instrument/steps/element-name.js';
import { watchFields } from './fields.js';
import { watchPresses } from './presses.js';
import { createStepLog } from './step-log.js';
import type { StepOptions } from '../../../core/config/capture-options.js';
import { clickedIn } from './target.js';

type Log = (draft: EventDraft) => void;

const MAX_SELECTOR_LENGTH = 300;
const SELECTOR_DEPTH = 3;
const MODIFIERS = ['Control', 'Alt', 'Shift', 'Meta'];
/** Where on these a click lands decides what it does. */
const SURFACE = 'canvas,svg,dialog,div';
const WIDGET = '[role]:not([role=textbox]),[aria-autocomplete],[aria-expanded]';

function selectorOf(path: Element[]): string {
  const parts = path.slice(0, SELECTOR_DEPTH).map((element) => {
    const id = element.getAttribute('id');
    return [element.localName + (id ? `#${id}` : ''), ...element.classList].slice(0, 3).join('.');
  });
  return cutText(parts.reverse().join(' > '), MAX_SELECTOR_LENGTH);
}

const heldKeys = (event: MouseEvent | KeyboardEvent) =>
  MODIFIERS.filter((key) => event.getModifierState?.(key));

function pointerDetails(event: PointerEvent, element: Element, path: Element[]): JsonObject {
  const modifiers = heldKeys(event);
  return {
    selector: selectorOf(path),
    ...(modifiers.length > 0 && { modifiers }),
    ...(event.pointerType === 'touch' && { touch: true }),
    ...(!event.isTrusted && { scripted: true }),
    ...(event.isTrusted &&
      element === path[0] &&
      element.matches(SURFACE) && {
        position: { x: Math.round(event.offsetX), y: Math.round(event.offsetY) },
      }),
  };
}

/** The navigation event has the address. Only this tells Back from a link, and a link from an address that was typed. */
function logArrival(log: Log): void {
  const [entry] = performance.getEntriesByType('navigation') as PerformanceNavigationTiming[];
  const isFollowed = entry?.type === 'navigate' && document.referrer.startsWith(`${location.origin}/`);
  const step = { source: 'step', priority: INFO };
  if (entry?.type === 'back_forward')
    log({ ...step, message: 'go back or forward', extra: { action: 'traverse' } });
  else if (isFollowed && globalThis.top === globalThis.self)
    log({ ...step, message: 'arrive from the page before', extra: { action: 'arrive', derived: true } });
}

/** Logs what the user does, so that it can be done again. */
export function captureSteps(
  scope: EffectScope,
  log: Log,
  { clicks = true, inputs = true }: StepOptions,
): void {
  if (!globalThis.document || !(clicks || inputs)) return;
  const steps = createStepLog(log, inputs !== 'values');
  const fields = watchFields(scope, steps, inputs);
  const presses = watchPresses(scope, steps.add);
  const watchedRoots = new WeakSet<Node>();
  /** The user's latest click or key. */
  let cause: Event | undefined;
  /** The control that the browser is about to click, because its label was. */
  let labelled: Element | null | undefined;
  let isEnterDown = false;

  const isDuringCause = () => !!cause?.eventPhase;

  function on<Heard extends Event>(
    type: string,
    listener: (element: Element, event: Heard, path: Element[]) => void,
    root?: Node,
  ): void {
    const heard = (event: Heard) => {
      const path = event.composedPath().filter(isElement);
      const [element] = path;
      if (element && !path.some(({ localName }) => localName === 'glowbug-overlay'))
        listener(element, event, path);
    };
    scope.listen(type, heard, root);
  }

  function onChange(field: Element, event: Event): void {
    fields.change(field, event, !event.isTrusted && isDuringCause());
  }

  function onSubmit(form: Element): void {
    fields.flush();
    const action = steps.lastAction();
    if (clicks)
      steps.add(form, { action: 'submit' }, { isDerived: action === 'click' || action === 'press' });
  }

  /** `change` and `submit` do not leave a shadow root. */
  function watchRootOf(element: Element): void {
    const root = element.getRootNode();
    if (root === document || watchedRoots.has(root)) return;
    watchedRoots.add(root);
    on('change', onChange, root);
    on('submit', onSubmit, root);
  }

  function onClick(hit: Element, event: PointerEvent, path: Element[]): void {
    const element = clickedIn(path) ?? hit;
    const isDerived = isDuringCause() || element === labelled || (isEnterDown && !event.detail);
    fields.flush();
    watchRootOf(element);
    labelled = element.localName === 'label' ? (element as HTMLLabelElement).control : undefined;
    if (!isDerived) cause = event;
    if (isDerived || !presses.click(event))
      steps.add(element, { action: event.type, ...pointerDetails(event, element, path) }, { isDerived });
  }

  function onPress(hit: Element, event: PointerEvent, path: Element[]): void {
    const element = clickedIn(path) ?? hit;
    if (event.button || !event.isTrusted || element.matches(':disabled')) return;
    fields.flush();
    presses.begin(element, { action: 'click', ...pointerDetails(event, element, path) }, event);
  }

  function onKey(element: Element, event: KeyboardEvent): void {
    isEnterDown = event.key === 'Enter';
    // Elsewhere the arrows only move a caret or scroll.
    const isArrow = /^Arrow/.test(event.key) && element.matches(WIDGET);
    if (!(isEnterDown || isArrow || event.key === 'Escape') || event.repeat || event.isComposing) return;
    const isDerived = isDuringCause();
    fields.flush();
    if (!isDerived) cause = event;
    steps.add(element, { action: 'press', press: [...heldKeys(event), event.key].join('+') }, { isDerived });
  }

  on('focusin', (element) => {
    fields.enter(element);
    watchRootOf(element);
  });
  on('input', onChange);
  on('change', onChange);
  on('submit', onSubmit);
  if (!clicks) return;
  on('pointerdown', onPress);
  on('click', onClick);
  on('dblclick', onClick);
  on('keydown', onKey);
  scope.listen('keyup', () => (isEnterDown = false));
  logArrival(log);
}

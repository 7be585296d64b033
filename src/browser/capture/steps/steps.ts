import type { StepOptions } from '../../../core/config/capture-options.js';
import type { JsonObject } from '../../../core/log/event.js';
import { cutText } from '../../../core/log/text.js';
import type { Raw } from '../../instrument/raw-event.js';
import type { Capture } from '../capture.js';
import { watchFields } from './fields.js';
import { recordedFrameOf } from './frames.js';
import { watchHovers, type Hovers } from './hovers.js';
import { heldKeys, watchKeys } from './keys.js';
import { watchPresses } from './presses.js';
import { createStepLog, type StepLog } from './step-log.js';
import { createStepTimers } from './step-timers.js';
import { watchNetwork, watchOtherWindows, watchResizes, type Resizes } from './window-events.js';

type Ui = Raw<'ui'>;

const MAX_SELECTOR_LENGTH = 300;
const RIGHT_BUTTON = 2;

/** Logs what the user does, so that it can be done again. */
export interface Steps {
  handle(raw: Ui): void;
  /** Logs how the user came to this page, and begins to watch its window. */
  start(): void;
  logDialog(raw: Raw<'dialog'>): void;
  requestStarted(timestamp: number): void;
  /** Called with the time of every raw event. */
  advanceTo(timestamp: number): void;
  /** Logs the press, the typing or the resize in progress. */
  flush(): void;
  /** Logs those and the latest hovers, so that they are in the report of the failure that they may have caused. */
  flushForFailure(): void;
}

function pointerDetails({ event, pointer }: Ui): JsonObject {
  const modifiers = heldKeys(event as PointerEvent);
  return {
    selector: cutText(pointer?.selector ?? '', MAX_SELECTOR_LENGTH),
    ...(modifiers.length > 0 && { modifiers }),
    ...((event as PointerEvent).pointerType === 'touch' && { touch: true }),
    ...(!event.isTrusted && { scripted: true }),
    ...(pointer?.position && { position: pointer.position }),
  };
}

/** The navigation event has the URL. Only this tells Back from a link, and a link from a URL that was typed. */
function logArrival({ note }: StepLog): void {
  const [entry] = performance.getEntriesByType('navigation') as PerformanceNavigationTiming[];
  const isFollowed = entry?.type === 'navigate' && document.referrer.startsWith(`${location.origin}/`);
  if (recordedFrameOf(window)) note('load in a frame', { action: 'frame', derived: true });
  else if (entry?.type === 'back_forward') note('go back or forward', { action: 'traverse' });
  else if (isFollowed && globalThis.top === globalThis.self)
    note('arrive from the page before', { action: 'arrive', derived: true });
}

export function captureSteps(capture: Capture, { clicks = true, inputs = true }: StepOptions): Steps {
  const steps = createStepLog(capture, inputs !== 'values');
  const { scope } = capture;
  const timers = createStepTimers(scope);
  const fields = watchFields(steps, timers, inputs);
  const presses = watchPresses(steps, timers);
  const keys = watchKeys(steps, timers);
  let hovers: Hovers | undefined;
  let resizes: Resizes | undefined;
  /** The user's latest click or key. */
  let cause: Event | undefined;
  /** The control that the browser is about to click, because its label was. */
  let labelled: Element | null | undefined;
  let isEnterDown = false;

  const isDuringCause = ({ during }: Ui) => !!cause && during.includes(cause);
  const onChange = (raw: Ui) => fields.change(raw, !raw.event.isTrusted && isDuringCause(raw));

  function onSubmit({ target }: Ui): void {
    fields.flush();
    const action = steps.lastAction();
    if (clicks)
      steps.add(target(), { action: 'submit' }, { isDerived: action === 'click' || action === 'press' });
  }

  function onClick(raw: Ui): void {
    const { element } = raw;
    const event = raw.event as MouseEvent;
    const isDerived = isDuringCause(raw) || element === labelled || (isEnterDown && !event.detail);
    fields.flush();
    labelled = element.localName === 'label' ? (element as HTMLLabelElement).control : undefined;
    if (!isDerived) cause = event;
    if (isDerived || !presses.click(event))
      steps.add(raw.target(), { action: event.type, ...pointerDetails(raw) }, { isDerived });
  }

  function onPress(raw: Ui): void {
    const { button, isTrusted } = raw.event as PointerEvent;
    if ((button && button !== RIGHT_BUTTON) || !isTrusted || raw.pointer?.isDisabled) return;
    keys.flush();
    fields.flush();
    presses.begin(raw, { action: 'click', ...pointerDetails(raw), ...(button && { button: 'right' }) });
  }

  function onKey(raw: Ui): void {
    isEnterDown = (raw.event as KeyboardEvent).key === 'Enter';
    const isDerived = isDuringCause(raw);
    if (keys.press(raw, isDerived, fields.flush) && !isDerived) cause = raw.event;
  }

  const handlers: Record<string, (raw: Ui) => unknown> = {
    focusin: fields.enter,
    beforeinput: fields.insert,
    input: onChange,
    change: onChange,
    submit: onSubmit,
    pointerdown: onPress,
    pointerup: presses.release,
    pointercancel: presses.cancel,
    drop: presses.drop,
    click: onClick,
    dblclick: onClick,
    keydown: onKey,
    keyup: () => (isEnterDown = false),
  };

  function flush(): void {
    keys.flush();
    fields.flush();
    presses.flush();
    resizes?.flush();
  }

  return {
    handle(raw) {
      resizes?.flushWidth();
      handlers[raw.event.type]?.(raw);
    },
    start() {
      if (!clicks || !globalThis.document) return;
      logArrival(steps);
      hovers = watchHovers(scope, steps);
      resizes = watchResizes(scope, steps);
      watchNetwork(scope, steps);
      watchOtherWindows(scope, steps);
    },
    logDialog({ kind, isAccepted }) {
      steps.note(`${isAccepted ? 'accept' : 'cancel'} the ${kind} dialog`, {
        action: 'dialog',
        accepted: isAccepted,
      });
    },
    requestStarted: (timestamp) => hovers?.requestStarted(timestamp),
    advanceTo: timers.advanceTo,
    flush,
    flushForFailure() {
      flush();
      hovers?.flush();
    },
  };
}

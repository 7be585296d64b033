import type { Raw } from '../../instrument/raw-event.js';
import type { TargetSnapshot } from '../../instrument/steps/target-snapshot.js';
import { changeOf, isPassword, type FieldChange } from './field-change.js';
import type { StepLog } from './step-log.js';
import type { StepTimers } from './step-timers.js';

/** Typing is one step until it pauses for this long, which is less than a report waits before it is sent. */
const TYPING_PAUSE_MS = 200;
const FIELD = 'input,select,textarea,[contenteditable]';

interface Typing {
  target: TargetSnapshot;
  change: FieldChange;
  timestamp: number;
}

export interface FieldWatch {
  /** Notes a password field before the page can turn it into a text field. */
  enter(raw: Raw<'ui'>): void;
  change(raw: Raw<'ui'>, isDerived: boolean): void;
  /** Logs the typing that has not paused yet. */
  flush(): void;
}

export function watchFields(steps: StepLog, timers: StepTimers, inputs: boolean | 'values'): FieldWatch {
  const passwords = new WeakSet<Element>();
  /** The fields that have fired `input`, whose `change` would only repeat it. */
  const announced = new WeakSet<Element>();
  let typing: Typing | undefined;

  function enter({ element, value }: Raw<'ui'>): void {
    if (element.matches('input') && isPassword(element, value?.type)) passwords.add(element);
  }

  function flush(): void {
    if (!typing) return;
    const { target, change, timestamp } = typing;
    typing = undefined;
    // A step for each pause would give a password's length away.
    const isRepeat =
      passwords.has(target.element) &&
      steps.lastElement() === target.element &&
      steps.lastAction() === 'fill';
    if (!isRepeat) steps.add(target, change, { timestamp });
  }

  function change(raw: Raw<'ui'>, isDerived: boolean): void {
    const { element: field, event, value: state, timestamp } = raw;
    if (!state || !field.matches(FIELD)) return;
    if (event.type === 'input') announced.add(field);
    else if (announced.delete(field)) return flush();
    if (typing?.target.element !== field) {
      flush();
      enter(raw);
    }
    const changed = changeOf(
      field,
      state,
      passwords.has(field) ? 'nothing' : inputs === 'values' ? 'text' : 'length',
    );
    if (changed.action === 'fill') steps.keepOutOfNames(field, state.text);
    if (!inputs) return;
    if (changed.action !== 'fill' || isDerived) {
      const wasClicked = changed.action === 'check' && steps.lastAction() === 'click';
      return steps.add(raw.target(), changed, { isDerived: isDerived || wasClicked });
    }
    const latest = { target: typing?.target ?? raw.target(), change: changed, timestamp };
    typing = latest;
    timers.start(timestamp, TYPING_PAUSE_MS, () => typing === latest && flush());
  }

  return { enter, change, flush };
}

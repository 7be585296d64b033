import type { EffectScope } from '../../platform/effect-scope.js';
import { changeOf, isPassword, textIn, type FieldChange } from './field-change.js';
import type { StepLog } from './step-log.js';
import { targetOf, type Target } from './target.js';

/** Typing is one step until it pauses for this long: less than a report waits before it is sent. */
const TYPING_PAUSE_MS = 200;
const FIELD = 'input,select,textarea,[contenteditable]';

interface Typing {
  field: Element;
  target: Target;
  change: FieldChange;
  timestamp: number;
}

export interface FieldWatch {
  /** Notes a password field before the page can turn it into a text field. */
  enter(field: Element): void;
  change(field: Element, event: Event, isDerived: boolean): void;
  /** Logs the typing that has not paused yet. */
  flush(): void;
}

export function watchFields(scope: EffectScope, steps: StepLog, inputs: boolean | 'values'): FieldWatch {
  const passwords = new WeakSet<Element>();
  /** The fields that have fired `input`, whose `change` would only repeat it. */
  const announced = new WeakSet<Element>();
  let typing: Typing | undefined;

  function enter(field: Element): void {
    if (field.matches('input') && isPassword(field)) passwords.add(field);
  }

  function flush(): void {
    if (!typing) return;
    const { field, target, change, timestamp } = typing;
    typing = undefined;
    // A step for each pause would give a password's length away.
    const isRepeat = passwords.has(field) && steps.lastElement() === field && steps.lastAction() === 'fill';
    if (!isRepeat) steps.add(field, change, { target, timestamp });
  }

  function change(field: Element, event: Event, isDerived: boolean): void {
    if (!field.matches(FIELD)) return;
    if (event.type === 'input') announced.add(field);
    else if (announced.delete(field)) return flush();
    if (typing?.field !== field) {
      flush();
      enter(field);
    }
    const state = changeOf(field, passwords.has(field) ? 'nothing' : inputs === 'values' ? 'text' : 'length');
    if (state.action === 'fill') steps.keepOutOfNames(field, textIn(field));
    if (!inputs) return;
    if (state.action !== 'fill' || isDerived) {
      const wasClicked = state.action === 'check' && steps.lastAction() === 'click';
      return steps.add(field, state, { isDerived: isDerived || wasClicked });
    }
    const latest = { field, target: typing?.target ?? targetOf(field), change: state, timestamp: Date.now() };
    typing = latest;
    scope.setTimeout(() => typing === latest && flush(), TYPING_PAUSE_MS);
  }

  // Typing that never pauses must still be in the report of the error that it causes.
  scope.listen('error', flush);
  scope.listen('unhandledrejection', flush);
  scope.onHide(flush);
  return { enter, change, flush };
}

import type { Raw } from '../../instrument/raw-event.js';
import type { TargetSnapshot } from '../../instrument/steps/target-snapshot.js';
import { changeOf, isEditor, isPassword, type FieldChange } from './field-change.js';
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
  /** Handles `beforeinput`. An editor keeps its own document, so its step is the text that was inserted. */
  insert(raw: Raw<'ui'>): void;
  change(raw: Raw<'ui'>, isDerived: boolean): void;
  /** Logs the typing that has not paused yet. */
  flush(): void;
}

export function watchFields(steps: StepLog, timers: StepTimers, inputs: boolean | 'values'): FieldWatch {
  const passwords = new WeakSet<Element>();
  /** The fields that have fired `input`, whose `change` would only repeat it. */
  const announced = new WeakSet<Element>();
  let typing: Typing | undefined;
  /** What was inserted since the last step of another kind. `composing` is an input method's unfinished word. */
  let inserted: { field: Element; text: string; composing: string } | undefined;
  const reveal = inputs === 'values' ? 'text' : 'length';

  function enter({ element, value }: Raw<'ui'>): void {
    if (element.matches('input') && isPassword(element, value?.type)) passwords.add(element);
  }

  function flush(): void {
    if (!typing) return;
    const { target, timestamp } = typing;
    const field = target.element as HTMLTextAreaElement;
    const text = inserted?.field === field ? inserted.text + inserted.composing : '';
    // A `textarea` that the page has emptied is an editor's too.
    const isInsertion = text && (isEditor(field) || !field.value);
    const change = isInsertion
      ? { ...changeOf(field, { text, positions: [] }, reveal), kind: 'editor' }
      : typing.change;
    typing = undefined;
    // A step for each pause would give a password's length away.
    const isRepeat =
      passwords.has(target.element) &&
      steps.lastElement() === target.element &&
      steps.lastAction() === 'fill';
    if (!isRepeat) steps.add(target, change, { timestamp });
  }

  function continueTyping({ target, timestamp }: Raw<'ui'>, change: FieldChange): void {
    const latest = { target: typing?.target ?? target(), change, timestamp };
    typing = latest;
    timers.start(timestamp, TYPING_PAUSE_MS, () => typing === latest && flush());
  }

  function insert(raw: Raw<'ui'>): void {
    const { element: field } = raw;
    const { data, isComposing } = raw.event as InputEvent;
    if (typing?.target.element !== field || (!data && isEditor(field))) flush();
    const isSameText = inserted?.field === field && (typing || steps.lastAction() === 'fill');
    const { text = '', composing = '' } = (isSameText && inserted) || {};
    inserted = undefined;
    if (!data || field.matches('input')) return;
    // An input method sends its whole word again with each key.
    const before = isComposing && data.startsWith(composing.slice(0, -1)) ? text : text + composing;
    inserted = isComposing
      ? { field, text: before, composing: data }
      : { field, text: before + data, composing: '' };
    steps.keepOutOfNames(field, before + data);
    // Some editors cancel this event, and then no `input` follows.
    if (inputs && isEditor(field)) continueTyping(raw, { action: 'fill', kind: 'editor' });
  }

  function change(raw: Raw<'ui'>, isDerived: boolean): void {
    const { element: field, event, value: state } = raw;
    if (!state || !field.matches(FIELD)) return;
    // In an editor, only rich text that was pasted or dropped is not covered by `insert` or by a key's step.
    const { data, inputType } = event as InputEvent;
    if (isEditor(field) && event.isTrusted && (data || !/Paste|Drop/.test(inputType))) return;
    if (event.type === 'input') announced.add(field);
    else if (announced.delete(field)) return flush();
    if (typing?.target.element !== field) {
      flush();
      enter(raw);
    }
    const changed = changeOf(field, state, passwords.has(field) ? 'nothing' : reveal);
    if (changed.action === 'fill') steps.keepOutOfNames(field, state.text);
    if (!inputs) return;
    if (changed.action !== 'fill' || isDerived) {
      const wasClicked = changed.action === 'check' && steps.lastAction() === 'click';
      return steps.add(raw.target(), changed, { isDerived: isDerived || wasClicked });
    }
    continueTyping(raw, changed);
  }

  return { enter, insert, change, flush };
}

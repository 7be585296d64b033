import type { Raw } from '../../instrument/raw-event.js';
import { isEditor } from './field-change.js';
import type { StepLog } from './step-log.js';
import type { StepTimers } from './step-timers.js';

const MODIFIERS = ['Control', 'Alt', 'Shift', 'Meta'];
const COMMAND_KEY = /^(Enter|Escape|Tab|F\d+)$/;
/** In a plain field these only edit the text, which the field's own step records. */
const EDITING_KEY = /^(Arrow|Page|Home|End|Backspace|Delete)/;
const WIDGET = '[role]:not([role=textbox]),[aria-autocomplete],[aria-expanded]';
/** More different characters than this in a row are text, and not shortcuts such as `g` `i`. */
const MAX_SHORTCUT_CHARACTERS = 2;
/** How long a character is held back, to see whether it begins a text. */
const SHORTCUT_PAUSE_MS = 1000;

export const heldKeys = (event: MouseEvent | KeyboardEvent): string[] =>
  MODIFIERS.filter((key) => event.getModifierState?.(key));

/** Logs named keys and shortcuts, but never the characters of a text. */
export interface Keys {
  /** Returns whether the key may be a step. `beforeStep` is called before one is logged. */
  press(raw: Raw<'ui'>, isDerived: boolean, beforeStep: () => void): boolean;
  /** Logs the characters that were held back, and ends their run. */
  flush(): void;
}

export function watchKeys(steps: StepLog, timers: StepTimers): Keys {
  const characters = new Set<string>();
  let held: (() => void)[] = [];

  function logHeld(): void {
    for (const log of held) log();
    held = [];
  }

  function flush(): void {
    logHeld();
    characters.clear();
  }

  function press(
    { event, element, target, timestamp }: Raw<'ui'>,
    isDerived: boolean,
    beforeStep: () => void,
  ): boolean {
    const { key = '', ctrlKey, metaKey, altKey, repeat, isComposing, isTrusted } = event as KeyboardEvent;
    const isCharacter = key.length === 1;
    const isPlainField = element.matches('input,textarea,select') && !isEditor(element);
    // A canvas may draw its own field, and a custom element may hide one in a closed shadow root.
    const takesText = isPlainField || isEditor(element) || /^canvas$|-/.test(element.localName);
    // Option on a Mac, and AltGr, which is Control and Alt, type characters.
    const isShortcut = metaKey || (altKey ? !ctrlKey && !(takesText && isCharacter) : ctrlKey);
    // Up and Down have nothing to edit in a single line, and many search boxes use them without an ARIA role.
    const movesInList = /Arrow(Up|Down)/.test(key) && element.localName === 'input';
    const isStep = isCharacter
      ? isShortcut || !(takesText || (key === ' ' && element.matches('button,summary')))
      : COMMAND_KEY.test(key) ||
        (EDITING_KEY.test(key) && (!isPlainField || element.matches(WIDGET) || movesInList));
    // Editors in a frame dispatch a copy of each key in the page around them.
    if (!isStep || repeat || isComposing || (isCharacter && !isTrusted)) return false;

    const details = {
      action: 'press',
      press: [...heldKeys(event as KeyboardEvent), key === ' ' ? 'Space' : key].join('+'),
      ...(!isTrusted && { scripted: true }),
    };
    const snapshot = target();
    const log = () => steps.add(snapshot, details, { isDerived, timestamp });
    beforeStep();
    if (!isCharacter || isShortcut) {
      flush();
      log();
    } else if (characters.add(key).size <= MAX_SHORTCUT_CHARACTERS) {
      held.push(log);
      timers.start(timestamp, SHORTCUT_PAUSE_MS, () => held[held.length - 1] === log && logHeld());
    } else if (steps.lastAction() !== 'type' || held.length) {
      held = [];
      steps.add(snapshot, { action: 'type' });
    }
    return true;
  }

  return { press, flush };
}

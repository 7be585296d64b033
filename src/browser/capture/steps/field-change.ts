import { nameOf } from '../../instrument/steps/element-name.js';
import type { FieldState } from '../../instrument/steps/ui-events.js';

export type FieldChange =
  | { action: 'check'; checked: boolean }
  | { action: 'select'; positions: number[] }
  | { action: 'attach'; files: number }
  /** The mask judges `value` by the `name` beside it. */
  | { action: 'fill'; kind: string; length?: number; name?: string; value?: string };

/** Longer text is left out whole, since a secret that was cut would get past the mask. */
const MAX_VALUE_LENGTH = 2000;
/** A "show password" button makes a text field of it, so its other marks count too. */
const PASSWORD = /passw|passcode|passphrase|pwd|secret|one-time-code|cc-csc|\b(pass|pin|otp|cv[vc])\b/i;
const NOT_TYPED = /^(checkbox|radio|file|submit|button)$/;
const NEVER_QUOTED = '[autocomplete*=cc-],[data-glowbug-private],[data-glowbug-private] *';

/** Code editors and terminals take their input through a hidden `textarea` with these attributes. */
const EDITOR = '[contenteditable]:not([contenteditable=false]),textarea[autocorrect=off][autocapitalize]';

export const isEditor = (element: Element): boolean =>
  element.matches(EDITOR) || !!Reflect.get(element, 'editContext');

const attributes = (field: Element, ...names: string[]) =>
  names.map((name) => field.getAttribute(name) ?? '');

/** `type` is the one that the field had during the event. */
export const isPassword = (field: Element, type = ''): boolean =>
  !NOT_TYPED.test(type) &&
  PASSWORD.test([type, ...attributes(field, 'autocomplete', 'name', 'id'), nameOf(field)].join(' '));

/** What may be said of a field's state. `reveal` says how much of its text. */
export function changeOf(
  field: Element,
  state: FieldState,
  reveal: 'nothing' | 'length' | 'text',
): FieldChange {
  const { text: value, positions, checked = false, files = 0 } = state;
  if (field.localName === 'select') return { action: 'select', positions };
  const type = (field.localName === 'input' && state.type) || 'text';
  if (type === 'checkbox' || type === 'radio') return { action: 'check', checked };
  if (type === 'file') return { action: 'attach', files };
  if (reveal === 'nothing') return { action: 'fill', kind: 'password' };

  const kind = type === 'text' && field.matches('[inputmode=numeric],[inputmode=decimal]') ? 'number' : type;
  const change = { action: 'fill', kind, length: value.length } as const;
  if (reveal === 'length' || value.length > MAX_VALUE_LENGTH || field.matches(NEVER_QUOTED)) return change;
  return { ...change, name: attributes(field, 'name', 'id').find(Boolean) ?? nameOf(field), value };
}

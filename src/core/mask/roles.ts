// Whether a value is secret, by its name and by the values around it. Events, JSON text and other text all go by these rules.
import type { SecretNames } from './secret-names.js';

export type Role =
  /** Named in `redact`: it is masked, with everything in it. */
  | 'configured'
  /** Under a built-in secret name. */
  | 'secret'
  /** Somewhere in an object that is under a secret name. */
  | 'within'
  /** Under a secret name in a list of errors, where it is usually a message about that field. */
  | 'field-error'
  /** `code`: a one-time code, or an error's. */
  | 'code'
  /** Such as `key`: secret if it looks random. */
  | 'if-random'
  /** Such as `value`: its real name is in another member. */
  | 'value'
  | 'errors'
  /** Describes something, and so stays even inside a secret object. */
  | 'metadata'
  | 'id'
  | 'plain';

const MIN_RANDOM_LENGTH = 16;
const MIN_RANDOM_TURNS = 3;
/** Only this much of a value is judged. */
const MAX_JUDGED_LENGTH = 200;

/** Empty values, and settings such as fetch's `credentials`. They are no secret, and are often the bug. */
const NO_VALUE = /^(|0|true|false|null|undefined|include|same-origin|omit|\[masked\])$/;
/** How a sign-in went, as in `{"auth":"ok"}`. */
const STATUS_WORD = /^(ok|OK|success|failed|pending)$/;
/** A small number, a date, epoch time, a colour or a CSS length. */
const MEASURE =
  /^(-?\d{1,3}(\.\d+)?(px|r?em|%|m?s)?|1\d{9}(\d{3})?|\d{4}-\d\d-\d\d([T ].*)?|#[\da-f]{3,8})$/i;
const VALIDATION_MESSAGE =
  /^([a-z']+:? ){0,7}(required|invalid|incorrect|missing|expired|failed|denied|mismatch|must|should|at (least|most)|cannot|can't|too (short|long|weak|common)|(is|do|does|may|was) not)([ .,]|$)/i;
const WORDS = /^\p{L}[\p{L}']* [\p{L}\d]|^\P{ASCII}+$/u;
/** A UUID, or a publishable key. */
const PUBLIC_ID = /^(pk[_.]|[\da-f]{8}-[\da-f]{4}-)/i;
/** Names and path segments that show a sign-in, reset or second-factor flow. */
const SIGN_IN =
  /\bstate\b|grant_type|redirect_uri|callback|auth|log-?in|sign-?in|verif|reset|magic|mfa|2fa|otp|factor/i;
/** Members that give the name of the `value` beside them. */
const LABEL = /^([nk]|id|type|label|field|param|path|header|property)$|(name|key)$/i;
/** Members that show the `code` beside them to be that of an error or a product. */
const CAPTION = /^(message|msg|error|name|title|description)$/i;

/** Members whose role is settled by another member of their object. */
const BY_SIBLING: { name: RegExp; sibling: string; role: Role }[] = [
  // The private parts of a JSON Web Key.
  { name: /^(d[pq]?|[kpq]|qi)$/, sibling: 'kty', role: 'secret' },
  // A piece of a language model's text.
  { name: /^token$/, sibling: 'logprob', role: 'plain' },
];

/** Whether letters, digits and cases alternate as they do in a generated key, and not in a name. */
export function looksRandom(text: string): boolean {
  const start = text.slice(0, MAX_JUDGED_LENGTH);
  if (start.length < MIN_RANDOM_LENGTH || /[\s:@]|\.[a-z]{2,4}$/.test(start)) return false;
  return (start.match(/\d[A-Za-z]|[A-Za-z]\d|[a-z][A-Z]{2}/g) ?? []).length >= MIN_RANDOM_TURNS;
}

/** Whether this reads as a message about a value, such as "must be longer", and not as the value itself. */
export const isValidationMessage = (text: string): boolean =>
  VALIDATION_MESSAGE.test(text.slice(0, MAX_JUDGED_LENGTH));

/** Whether a string, or a number as text, has to be masked as a whole. */
export function isSecret(text: string, role: Role): boolean {
  switch (role) {
    case 'configured':
      return !NO_VALUE.test(text);
    case 'secret':
      return (
        !NO_VALUE.test(text) && !STATUS_WORD.test(text) && !(text.includes(' ') && isValidationMessage(text))
      );
    case 'within':
      return isSecret(text, 'secret') && !MEASURE.test(text);
    case 'field-error':
      return !NO_VALUE.test(text) && !isValidationMessage(text) && !WORDS.test(text);
    case 'code':
      return /^\d{3}[ -]?\d{3,5}$/.test(text) || looksRandom(text);
    case 'if-random':
      return looksRandom(text) && !PUBLIC_ID.test(text);
    default:
      return false;
  }
}

/** The role of a `code` with this value among these words: in a sign-in flow, all but an error's constant is secret. */
export function codeRole(value: unknown, nearbyText: string): Role {
  const isConstant =
    typeof value === 'string' &&
    /^([a-z]+([_./][a-z-]+)+|[A-Z]+(_[A-Z\d]+)*|.{0,2})$/.test(value.slice(0, MAX_JUDGED_LENGTH));
  return !isConstant && SIGN_IN.test(nearbyText) ? 'within' : 'code';
}

/** The roles in which a name can make its value a secret. */
export const MAY_BE_SECRET: Role[] = ['configured', 'secret', 'code', 'if-random'];

/** The role of a member whose name alone would give it `own`. */
function inherited(own: Role, parent: Role): Role {
  if (own === 'configured' || parent === 'configured') return 'configured';
  if (own === 'secret') return parent === 'errors' ? 'field-error' : 'secret';
  if (parent === 'secret' || parent === 'within' || parent === 'field-error') {
    return own === 'metadata' || own === 'errors' ? 'if-random' : 'within';
  }
  return parent === 'errors' && own === 'plain' ? 'errors' : own;
}

/** The role of each member of an object. Of `values`, only the strings are looked at. */
export function memberRoles(names: SecretNames, keys: string[], values: unknown[], parent: Role): Role[] {
  // Each is worked out once, as JSON text can repeat a key without end.
  let ofValue: Role | undefined;
  let ofCode: Role | undefined;
  const settled = BY_SIBLING.find(({ sibling }) => keys.includes(sibling));
  return keys.map((key, index) => {
    let own = names.roleOf(key);
    if (settled?.name.test(key) && own !== 'configured') own = settled.role;
    if (own === 'value') {
      ofValue ??= labelledRole(
        names,
        values.filter((_, other) => LABEL.test(keys[other]!)),
      );
      own = ofValue;
    } else if (own === 'code') {
      ofCode ??= keys.some((other) => CAPTION.test(other))
        ? 'if-random'
        : codeRole(values[index], keys.join());
      own = ofCode;
    } else if (own === 'secret' && typeof values[index] === 'number') {
      // Counts, more often than not.
      if (/^tokens$/i.test(key)) own = 'metadata';
      if (key === 'pass') own = 'within';
    }
    return inherited(own, parent);
  });
}

/** The role of a value that has these labels. */
export function labelledRole(names: SecretNames, labels: unknown[]): Role {
  const label = labels.find((one): one is string => typeof one === 'string' && names.has(one));
  return label ? names.roleOf(label) : 'plain';
}

/** An element, or a segment of Next.js's route tree. The text before one is a label or a path, and does not name it. */
function isReactTree(value: unknown): boolean {
  return Array.isArray(value)
    ? value[0] === '$'
    : typeof value === 'object' && !!value && 'children' in value;
}

/** The role of each item of a list. Two items may be a header, a form field or an entry of a Map. */
export function itemRoles(names: SecretNames, items: unknown[], parent: Role): Role[] {
  const [first, second] = items;
  const isPair =
    items.length === 2 &&
    typeof first === 'string' &&
    parent !== 'metadata' &&
    !/ \S+ |^ | $/.test(first) &&
    !isReactTree(second);
  const role = parent === 'metadata' ? 'plain' : parent;
  if (!isPair) return items.map(() => role);
  const own = names.roleOf(first);
  if (own === 'code') return [role, inherited(codeRole(second, ''), role)];
  return [role, names.has(first) ? inherited(own, role) : role];
}

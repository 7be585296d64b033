import { ownMember } from './own-member.js';
import { toPriority } from './priorities.js';
import { serialize } from './serialize.js';
import { cutText, toJsonText } from './text.js';

/** What a config value must be. `key` is its path, for the message. */
export interface Check {
  expected: string;
  /** A check of something with members throws for the first bad one, to name it. */
  accepts(value: unknown, key: string): boolean;
}

const MAX_SHOWN_VALUE_LENGTH = 80;

export function configError(key: string, value: unknown, expected: string): TypeError {
  const shown =
    value === undefined ? 'missing' : cutText(toJsonText(serialize(value)), MAX_SHOWN_VALUE_LENGTH);
  return new TypeError(`Glowbug: ${key} is ${shown}; expected ${expected}`);
}

export function verify(check: Check, value: unknown, key: string): void {
  if (!check.accepts(value, key)) throw configError(key, value, check.expected);
}

export function check(expected: string, accepts: Check['accepts']): Check {
  return { expected, accepts };
}

export const anything = check('anything', () => true);
export const aString = check('text', (value) => typeof value === 'string');
export const aFunction = check('a function', (value) => typeof value === 'function');
export const aRegExp = check('a RegExp', (value) => value instanceof RegExp);
export const anObject = check(
  'an object',
  (value) => !!value && typeof value === 'object' && !Array.isArray(value),
);
export const aCount = check('a number above 0', (value) => typeof value === 'number' && value > 0);
export const aPriority = check('a priority such as 3 or "err"', (value) => toPriority(value) >= 0);
export const aBoolean = oneOf(true, false);

export function oneOf(...values: unknown[]): Check {
  return check(values.map((value) => JSON.stringify(value)).join(' or '), (value) => values.includes(value));
}

export function either(...checks: Check[]): Check {
  return check(checks.map((one) => one.expected).join(' or '), (value, key) =>
    checks.some((one) => one.accepts(value, key)),
  );
}

export function listOf(item: Check): Check {
  return check('a list', (value, key) => {
    if (!Array.isArray(value)) return false;
    value.forEach((member, index) => verify(item, member, `${key}[${index}]`));
    return true;
  });
}

export function recordOf(item: Check): Check {
  return check('an object', (value, key) => {
    if (!anObject.accepts(value, key)) return false;
    for (const [name, member] of Object.entries(value as object)) verify(item, member, `${key}.${name}`);
    return true;
  });
}

/** An object with no keys but these. A key set to undefined counts as absent. */
export function shape(members: Record<string, Check>, ...required: string[]): Check {
  const unknownKey = check(`no such key: the keys are ${Object.keys(members).join(', ')}`, () => false);
  return check('an object', (value, key) => {
    if (!anObject.accepts(value, key)) return false;
    for (const name of new Set([...Object.keys(value as object), ...required])) {
      const member = (value as Record<string, unknown>)[name];
      if (member === undefined && !required.includes(name)) continue;
      verify(ownMember(members, name) ?? unknownKey, member, `${key}.${name}`);
    }
    return true;
  });
}

import { asObject } from '../../core/json/untrusted-json.js';
import { check, configError, type Check } from '../../core/log/checks.js';

export const aLogger = check('a logger', (value) => typeof asObject(value).record === 'function');

export function aWholeNumber(min: number, max: number): Check {
  return check(
    `a whole number from ${min} to ${max}`,
    (value) => Number.isInteger(value) && (value as number) >= min && (value as number) <= max,
  );
}

/** The same check of a URL, whose message leaves out the `user:password` of one that fails. */
export function hidingPasswords({ expected, accepts }: Check): Check {
  return check(expected, (value, key) => {
    if (accepts(value, key)) return true;
    if (typeof value !== 'string') return false;
    throw configError(key, value.replace(/^(\w+:\/\/)?.*@/s, '$1…@'), expected);
  });
}

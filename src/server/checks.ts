import { check, type Check } from '../log/checks.js';

export const aLogger = check('a logger', (value) => typeof Object(value).record === 'function');

export function aWholeNumber(min: number, max: number): Check {
  return check(
    `a whole number from ${min} to ${max}`,
    (value) => Number.isInteger(value) && (value as number) >= min && (value as number) <= max,
  );
}

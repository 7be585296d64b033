import { attempt } from '../../src/browser/platform/attempt.js';

type Area = 'localStorage' | 'sessionStorage';

/** `undefined` when the key is absent or damaged, or the browser forbids storage. */
export const readStored = (area: Area, key: string): unknown =>
  attempt((): unknown => JSON.parse(window[area].getItem(key) ?? ''));

/** Stores the value, or with `undefined` removes the key. Says whether that worked. */
export function writeStored(area: Area, key: string, value: unknown): boolean {
  return !!attempt(() => {
    if (value === undefined) window[area].removeItem(key);
    else window[area].setItem(key, JSON.stringify(value));
    return true;
  });
}

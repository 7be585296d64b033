import type { Report } from '../../../core/log/report.js';
import { cutText } from '../../../core/log/text.js';

/** Of all the values together. */
const MAX_STORAGE_LENGTH = 64 * 1024;

/** The values under `keys`, not yet masked. */
export function readStorage(keys: string[]): Report['storage'] {
  let room = MAX_STORAGE_LENGTH;

  function valuesIn(area: 'localStorage' | 'sessionStorage'): Record<string, string> {
    const values: [key: string, value: string][] = [];
    try {
      for (const key of keys) {
        const value = globalThis[area].getItem(key);
        if (value === null) continue;
        values.push([key, cutText(value, Math.max(room, 0))]);
        room -= value.length;
      }
    } catch {
      // Storage is forbidden here, or this is a worker, so the page has nothing in it.
    }
    return Object.fromEntries(values);
  }
  return { local: valuesIn('localStorage'), session: valuesIn('sessionStorage') };
}

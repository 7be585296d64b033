import type { Report } from '../../../core/log/report.js';
import { cutText } from '../../../core/log/text.js';

/** The limit for all the values together. */
const MAX_STORAGE_LENGTH = 64 * 1024;

/** The values under `keys`, not yet masked. Each is bounded well beyond what `limitStorage` will keep of it. */
export function readStorage(keys: string[]): Report['storage'] {
  function valuesIn(area: 'localStorage' | 'sessionStorage'): Record<string, string> {
    const values: [key: string, value: string][] = [];
    try {
      for (const key of keys) {
        const value = globalThis[area].getItem(key);
        if (value !== null) values.push([key, cutText(value, 2 * MAX_STORAGE_LENGTH)]);
      }
    } catch {
      // Storage is forbidden here, or this is a worker, so the page has nothing in it.
    }
    return Object.fromEntries(values);
  }
  return { local: valuesIn('localStorage'), session: valuesIn('sessionStorage') };
}

/** Shortens values that have been masked. */
export function limitStorage(storage: Report['storage']): Report['storage'] {
  let room = MAX_STORAGE_LENGTH;
  function limited(values: Record<string, string> = {}): Record<string, string> {
    const entries = Object.entries(values).map(([key, value]): [string, string] => {
      const kept = cutText(String(value), Math.max(room, 0));
      room -= kept.length;
      return [key, kept];
    });
    return Object.fromEntries(entries);
  }
  return storage && { local: limited(storage.local), session: limited(storage.session) };
}

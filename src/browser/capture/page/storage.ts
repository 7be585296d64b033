import type { EventDraft } from '../../../core/log/event.js';
import { INFO } from '../../../core/log/priorities.js';
import type { Report } from '../../../core/log/report.js';
import { cutText } from '../../../core/log/text.js';
import type { AreaSnapshot, StorageSnapshot } from '../../instrument/steps/storage-snapshot.js';

/** The limit for all the values together. */
const MAX_STORAGE_LENGTH = 64 * 1024;
const MAX_KEYS = 50;
const MAX_KEY_LENGTH = 100;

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

/** Storage as the page found it, for a replay to start from. Undefined if it was empty. */
export function storageDraft(snapshot: StorageSnapshot): EventDraft | undefined {
  let room = MAX_STORAGE_LENGTH;
  let isEmpty = true;
  function describe(area: AreaSnapshot) {
    const entries = area.filter(([key]) => key.length <= MAX_KEY_LENGTH && !key.startsWith('glowbug'));
    // A value that does not fit is left out whole, because a secret that was cut would get past the mask.
    const values = entries.filter(([, value]) => {
      if (value === null || value.length > room) return false;
      room -= value.length;
      return true;
    });
    if (entries.length) isEmpty = false;
    // The mask reads values and not member names, and it takes a list of strings for pairs of name and value.
    const keys = entries.slice(0, MAX_KEYS).map(([item]) => ({ item }));
    return { keys, values: Object.fromEntries(values) };
  }
  const [local, session] = [describe(snapshot.local), describe(snapshot.session)];
  if (isEmpty) return undefined;
  const extra = {
    action: 'storage',
    derived: true,
    keys: { local: local.keys, session: session.keys },
    values: { local: local.values, session: session.values },
  };
  return { source: 'step', priority: INFO, message: 'start with data in storage', extra };
}

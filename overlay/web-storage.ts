type Area = 'localStorage' | 'sessionStorage';

/** `undefined` when the key is absent or damaged, or the browser forbids storage. */
export function readStored(area: Area, key: string): unknown {
  try {
    return JSON.parse(window[area].getItem(key) ?? '');
  } catch {
    return undefined;
  }
}

/** Stores the value, or with `undefined` removes the key. Says whether that worked. */
export function writeStored(area: Area, key: string, value: unknown): boolean {
  try {
    if (value === undefined) window[area].removeItem(key);
    else window[area].setItem(key, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

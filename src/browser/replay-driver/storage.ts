import type { PageSetup } from '../../core/replay/driver-protocol.js';
import { isTokenKey, PLACEHOLDER_TOKEN, withPlaceholderTokens } from '../../core/replay/placeholder-token.js';
import { MASK } from '../../core/replay/wildcards.js';
import { nullPrototype } from '../platform/null-prototype.js';

/** True only once in a run, as later pages must find what the earlier ones wrote or removed. */
function isFirstTime(task: string): boolean {
  const key = `glowbug.${task}.done`;
  if (key in sessionStorage) return false;
  sessionStorage.setItem(key, '');
  return true;
}

const areas = () => [['local', localStorage] as const, ['session', sessionStorage] as const];

export function seedStorage(values: NonNullable<PageSetup['storage']>): void {
  if (!isFirstTime('seed')) return;
  for (const [name, area] of areas()) {
    for (const [key, value] of Object.entries(values[name])) {
      // The developer's own token, from their storage state, is better than a placeholder.
      if (!MASK.test(value) || area.getItem(key) === null) area.setItem(key, withPlaceholderTokens(value));
    }
  }
}

/** Calls `onMissing` when the page reads one of these keys before this run has written or removed it. */
export function watchMissingKeys(
  keys: NonNullable<PageSetup['unrecordedKeys']>,
  onMissing: (key: string) => void,
): void {
  const { prototype } = Storage;
  const { getItem, setItem, removeItem } = prototype;
  const isWatched = (area: Storage, key: string) =>
    keys[area === sessionStorage ? 'session' : 'local'].includes(key);
  const writtenMark = (key: string) => `glowbug.written.${key}`;
  const getters = new Set<string>();

  function read(area: Storage, key: string): string | null {
    const value = getItem.call(area, key);
    if (value === null && isWatched(area, key) && getItem.call(sessionStorage, writtenMark(key)) === null)
      onMissing(key);
    return value;
  }

  function markWritten(area: Storage, key: string): void {
    if (getters.delete(key)) Reflect.deleteProperty(prototype, key);
    if (isWatched(area, key)) setItem.call(sessionStorage, writtenMark(key), '');
  }

  prototype.getItem = function (key) {
    return read(this, key);
  };
  prototype.setItem = function (key, value) {
    markWritten(this, key);
    setItem.call(this, key, value);
  };
  prototype.removeItem = function (key) {
    markWritten(this, key);
    removeItem.call(this, key);
  };
  // `localStorage.user` calls no method, but an absent key is looked up on the prototype.
  for (const key of [...keys.local, ...keys.session]) {
    if (key in localStorage || key in sessionStorage) continue;
    getters.add(key);
    const accessor = {
      configurable: true,
      get(this: Storage) {
        return read(this, key) ?? undefined;
      },
      set(this: Storage, value: string) {
        this.setItem(key, value);
      },
    };
    Object.defineProperty(prototype, key, nullPrototype(accessor));
  }
}

/** For a user who was signed in before the record begins: a page that looks for its token finds one. */
export function supplyTokens(): void {
  const { getItem } = Storage.prototype;
  Storage.prototype.getItem = function (key) {
    if (isTokenKey(key) && isFirstTime(key) && !Object.keys(this).includes(key))
      this.setItem(key, PLACEHOLDER_TOKEN);
    return getItem.call(this, key);
  };
}

/** A replayed sign-in grants a placeholder token. It must not replace the developer's own, which their server accepts. */
export function keepOwnTokens(ownKeys: string[]): void {
  const { setItem } = Storage.prototype;
  Storage.prototype.setItem = function (key, value) {
    const current = String(value).includes(PLACEHOLDER_TOKEN) && ownKeys.includes(key) && this.getItem(key);
    if (!current || current.includes(PLACEHOLDER_TOKEN)) setItem.call(this, key, value);
  };
}

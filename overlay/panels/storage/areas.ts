export interface Entry {
  name: string;
  value: string;
}

/** Names and values that a page keeps. Each method throws what the browser throws, as in a sandboxed frame. */
export interface Area {
  list(): Entry[];
  /** Stores `entry`, in place of `replaced` if that is given. */
  save(entry: Entry, replaced?: Entry): void | Promise<void>;
  /** Gives a function that puts the entry back. */
  remove(entry: Entry): (() => void) | Promise<() => void>;
}

export function webStorageArea(storage: 'localStorage' | 'sessionStorage'): Area {
  return {
    list() {
      const items = window[storage];
      // `Object.keys` misses an item with the name of a method.
      const names = Array.from({ length: items.length }, (_, index) => items.key(index) ?? '');
      return names.sort().map((name) => ({ name, value: items.getItem(name) ?? '' }));
    },
    save({ name, value }, replaced) {
      const items = window[storage];
      if (name !== replaced?.name && items.getItem(name) !== null)
        throw new Error(`"${name}" already exists.`);
      items.setItem(name, value);
      if (replaced && replaced.name !== name) items.removeItem(replaced.name);
    },
    remove({ name }) {
      const value = window[storage].getItem(name);
      window[storage].removeItem(name);
      return () => value !== null && window[storage].setItem(name, value);
    },
  };
}

import { isObject } from './arguments.js';

/** Returns a function that gives a copy of `config.user` as it is now. */
export function userReader(given: unknown): () => unknown {
  let isReading = false;
  return () => {
    // The page's function may itself log or fetch.
    if (isReading) return;
    isReading = true;
    try {
      const user: unknown = typeof given === 'function' ? (given as () => unknown)() : given;
      return isObject(user) ? { ...user } : user;
    } catch {
      // It is first called before the page's own code has run, when its variables may not exist yet.
    } finally {
      isReading = false;
    }
  };
}

import { platformPrototype } from '../platform/class-of.js';

/**
 * Returns a function that has `patch` run for the prototype of the object that it is given, unless it has already. An
 * object knows its prototype even where the page has replaced the global that made it.
 */
export function oncePerPrototype(patch: (prototype: object) => void): (instance: object) => void {
  const seen = new WeakSet<object>();
  const patched = new WeakSet<object>();
  return (instance) => {
    const nearest = Object.getPrototypeOf(instance) as object;
    if (seen.has(nearest)) return;
    seen.add(nearest);
    const prototype = platformPrototype(instance);
    if (patched.has(prototype)) return;
    patched.add(prototype);
    patch(prototype);
  };
}

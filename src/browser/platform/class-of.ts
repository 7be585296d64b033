const { toString } = Object.prototype;

/** A platform object's class. Unlike `instanceof`, it knows one from another frame, and needs no global. */
export const classOf = (value: unknown): string => toString.call(value).slice('[object '.length, -1);

/** The browser's prototype of an object, under any subclass of the page's; of a polyfill's object, its own. */
export function platformPrototype(instance: object): object {
  const nearest = Object.getPrototypeOf(instance) as object;
  for (let owner: object | null = nearest; owner; owner = Object.getPrototypeOf(owner) as object | null) {
    if (Object.getOwnPropertyDescriptor(owner, Symbol.toStringTag)) return owner;
  }
  return nearest;
}

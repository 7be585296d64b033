/**
 * A copy that inherits nothing. Traps, descriptors and the styles given to Preact are read through their prototype,
 * where the page may have put a `get`, a `value` or a `length`.
 */
export const nullPrototype = <Members extends object>(members: Members): Members =>
  Object.assign(Object.create(null) as object, members);

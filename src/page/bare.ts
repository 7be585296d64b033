/** Traps and descriptors are read through their prototype, where the page may have put a `get` or a `value`. */
export const bare = <Members extends object>(members: Members): Members =>
  Object.assign(Object.create(null) as object, members);

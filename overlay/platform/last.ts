/** `Array#at` is missing from Chrome 90 and Safari 15. */
export const last = <Item>(items: readonly Item[]): Item | undefined => items[items.length - 1];

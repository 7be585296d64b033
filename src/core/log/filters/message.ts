import type { Filter } from '../writer.js';

export function messageFilter({ regexp }: { regexp: RegExp | string }): Filter {
  const pattern = new RegExp(regexp);
  // Unlike `test`, `search` keeps no position between calls when the pattern is global.
  return (event) => event.message.search(pattern) >= 0;
}

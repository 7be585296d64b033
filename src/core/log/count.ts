import type { LogEvent } from './event.js';

/** How many events this one stands for. A page may have given every object a `count` of its own. */
export const countOf = ({ count }: Pick<LogEvent, 'count'>): number =>
  typeof count === 'number' ? count : 1;

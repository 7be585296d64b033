import { toPriority, type Priority } from '../priorities.js';
import type { Filter } from '../writer.js';
import { COMPARISONS, type Operator } from './comparisons.js';

export interface PriorityFilterOptions {
  priority: Priority;
  /** Compares the event's number with `priority`. Default: `<=`, which is that severity or worse. */
  operator?: Operator;
}

export function priorityFilter({ priority, operator = '<=' }: PriorityFilterOptions): Filter {
  const limit = toPriority(priority);
  return (event) => COMPARISONS[operator](event.priority, limit);
}

import { datePattern } from '../formatters/timestamp.js';
import type { Filter } from '../writer.js';
import { COMPARISONS, type Operator } from './comparisons.js';

export interface TimestampFilterOptions {
  /** A date, ISO text or epoch milliseconds; with `dateFormatChar`, the number that part is compared with. */
  value: Date | string | number;
  /** Compares one part of the time, in UTC, such as `H` for the hour. Default: the whole time. */
  dateFormatChar?: 'Y' | 'm' | 'd' | 'H' | 'i' | 's' | 'N' | 'U';
  /** Default: `<=`. */
  operator?: Operator;
}

export function timestampFilter({ value, dateFormatChar, operator = '<=' }: TimestampFilterOptions): Filter {
  const read = dateFormatChar ? datePattern(dateFormatChar) : Number;
  const limit = dateFormatChar ? +value : +new Date(value);
  return (event) => COMPARISONS[operator](+read(new Date(event.timestamp)), limit);
}

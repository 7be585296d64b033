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
  const compare = COMPARISONS[operator];
  if (!dateFormatChar) {
    const time = new Date(value).getTime();
    return (event) => compare(event.timestamp, time);
  }
  const part = datePattern(dateFormatChar);
  return (event) => compare(Number(part(new Date(event.timestamp))), Number(value));
}

import { oneLine, toJsonText } from '../text.js';
import type { Formatter } from '../writer.js';
import { formatTimestamp, type TimestampOptions } from './timestamp.js';

/** The whole event on one line. */
export function jsonFormatter(options: TimestampOptions = {}): Formatter {
  return (event) => oneLine(toJsonText({ ...event, timestamp: formatTimestamp(event.timestamp, options) }));
}

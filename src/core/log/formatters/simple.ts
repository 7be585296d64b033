import type { JsonObject } from '../event.js';
import { oneLine, toText } from '../text.js';
import type { Formatter } from '../writer.js';
import { formatTimestamp, type TimestampOptions } from './timestamp.js';

export interface SimpleFormatterOptions extends TimestampOptions {
  /**
   * `%name%` is a field of the event or of its `extra`, and `%http.status%` a path.
   * Default: `%timestamp% %priorityName% (%priority%): %message% %extra%`.
   */
  format?: string;
}

export function simpleFormatter(options: SimpleFormatterOptions = {}): Formatter {
  const { format = '%timestamp% %priorityName% (%priority%): %message% %extra%' } = options;
  return (event) => {
    const fields = { ...event.extra, ...event, timestamp: formatTimestamp(event.timestamp, options) };
    // One pass, so that a placeholder inside a message stays as it is.
    return format.replace(/( ?)%([\w.]+)%/g, (placeholder, space: string, path: string) => {
      let value: unknown = fields;
      for (const key of path.split('.')) value = (value as JsonObject | undefined)?.[key];
      const text = toText(value) as string | undefined;
      if (text === undefined) return placeholder;
      return path === 'extra' && text === '{}' ? '' : space + oneLine(text);
    });
  };
}

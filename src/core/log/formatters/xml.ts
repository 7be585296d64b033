import type { Formatter } from '../writer.js';
import { formatTimestamp, type TimestampOptions } from './timestamp.js';

export interface XmlFormatterOptions extends TimestampOptions {
  /** Default: `logEntry`. */
  rootElement?: string;
  /** Element name to field of the event or of its `extra`. Default: every field under its own name. */
  elementMap?: Record<string, string>;
}

/** XML 1.0 has no way to write these, not even as references. */
const FORBIDDEN = /[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;
const ENTITIES: Record<string, string> = { '<': 'lt', '>': 'gt', '&': 'amp' };

function content(value: unknown): string {
  if (value && typeof value === 'object') {
    return Object.entries(value)
      .map(([key, member]) => element(Array.isArray(value) ? 'item' : key, member))
      .join('');
  }
  const primitive = value as string | number | boolean | null | undefined;
  return String(primitive ?? '')
    .replace(FORBIDDEN, '\ufffd')
    .replace(
      /[<>&\n\r\x7f-\x9f\u2028\u2029]/g,
      (character) => `&${ENTITIES[character] ?? `#${character.charCodeAt(0)}`};`,
    );
}

function element(key: string, value: unknown): string {
  const name = key.replace(/[^\w.-]|^(?![a-z_])/gi, '_');
  const inner = content(value);
  return key === 'extra' && !inner ? '' : `<${name}>${inner}</${name}>`;
}

/** One element on one line, well-formed whatever the event holds. */
export function xmlFormatter(options: XmlFormatterOptions = {}): Formatter {
  const { rootElement = 'logEntry', elementMap } = options;
  return (event) => {
    const fields: Record<string, unknown> = {
      ...event,
      timestamp: formatTimestamp(event.timestamp, options),
    };
    const mapped =
      elementMap &&
      Object.entries(elementMap).map(([name, field]) => [name, fields[field] ?? event.extra[field]]);
    return element(rootElement, mapped ? Object.fromEntries(mapped) : fields);
  };
}

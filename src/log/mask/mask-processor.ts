import type { Json, LogEvent } from '../event.js';
import type { Processor } from '../logger.js';
import { createTextMask, MASK } from './mask-text.js';
import { secretNames } from './secret-names.js';

export interface MaskOptions {
  /** More secret names, besides the built-in ones. Default: none. */
  names?: (string | RegExp)[];
  /**
   * Gets each event after the built-in masking, and returns it or changes it in place; null drops it. If it throws,
   * the event's content is withheld. Default: none.
   */
  hook?: (event: LogEvent) => LogEvent | null | void;
}

/** PNG, JPEG, GIF and WebP in base64. Their bytes would only ever match by chance. */
const PICTURE = /^(iVBOR|\/9j\/|R0lG|UklG)/;

/** Replaces secrets with `[masked]` everywhere in an event. */
export function maskProcessor({ names: more, hook }: MaskOptions = {}): Processor {
  const names = secretNames(more);
  const maskText = createTextMask(names);

  /** An empty value or a flag gives nothing away, and its absence is often the fault. */
  const under = (name: Json | undefined, value: Json): Json =>
    value && value !== true && typeof name === 'string' && names.has(name) ? MASK : mask(value);

  function mask(value: Json): Json {
    if (typeof value === 'string') return maskText(value);
    if (typeof value === 'number') return value < 1e12 || maskText(`${value}`) !== MASK ? value : MASK;
    if (!value || value === true) return value;
    if (Array.isArray(value)) {
      // A header, a form field or an entry of a Map.
      const isPair = value.length === 2 && typeof value[0] === 'string' && !/ \S+ /.test(value[0]);
      return value.map((item, index) => under(isPair && index > 0 && value[0], item));
    }
    const copy = { ...value };
    for (const key in value) {
      const member = value[key]!;
      const safeKey = maskText(key);
      if (safeKey !== key) delete copy[key];
      copy[safeKey] =
        key === 'base64' && value.kind === 'bytes'
          ? maskBytes(member as string)
          : under(key === 'value' ? (value.label ?? value.key ?? value.name ?? key) : key, member);
    }
    return copy;
  }

  const masked = <T>(value: T): T => mask(value as Json) as T;

  /** A table's first row names its columns. */
  function maskColumns(rows: Json | undefined): Json | undefined {
    if (!Array.isArray(rows)) return rows;
    const headings = Object(rows[0]) as Json[];
    return rows.map((row, index) =>
      index && Array.isArray(row) ? row.map((cell, column) => under(headings[column], cell)) : row,
    );
  }

  function maskBytes(base64: string): string {
    return PICTURE.test(base64) ? base64 : btoa(maskText(atob(base64)));
  }

  return (event) => {
    const { id, timestamp, priority, priorityName, source, tab, parentId, http, server, ...content } = event;
    const envelope = {
      id,
      timestamp,
      priority,
      priorityName,
      source,
      ...(tab && { tab }),
      ...(parentId && { parentId }),
    };
    try {
      const safe: LogEvent = { ...envelope, ...masked(content) };
      // `credentials: 'include'` is a setting, not a secret.
      if (http) safe.http = { ...masked({ ...http, settings: {} }), settings: http.settings ?? {} };
      if (server)
        safe.server = masked(
          server.type === 'table' ? { ...server, value: maskColumns(server.value) } : server,
        );
      // The message repeats the value, where nothing shows its end.
      if (safe.server?.value === MASK && server?.label) safe.message = `${safe.server.label}: ${MASK}`;
      const result = hook?.(safe);
      return result === undefined ? safe : result;
    } catch {
      // What was thrown may quote the event, so it is withheld too.
      return { ...envelope, message: 'Withheld: masking this event threw an error', extra: {} };
    }
  };
}

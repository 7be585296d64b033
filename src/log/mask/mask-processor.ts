import type { Json, JsonObject, LogEvent } from '../event.js';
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

/** What says which event it is, and holds none of its content. */
const ENVELOPE = ['id', 'timestamp', 'priority', 'priorityName', 'source', 'tab', 'parentId'];
const KEPT_IN_EVENT = [...ENVELOPE, 'http', 'server'];
/** `credentials: 'include'` is a setting, not a secret. */
const KEPT_IN_REQUEST = ['settings', 'timing'];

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
    return maskMembers(value, []);
  }

  /** A copy, with the members in `kept` as they are. */
  function maskMembers<Whole>(whole: Whole, kept: string[]): Whole {
    const value = whole as JsonObject;
    const copy = { ...value };
    for (const key of Object.keys(value)) {
      if (kept.includes(key)) continue;
      const member = value[key]!;
      const safeKey = maskText(key);
      const safe =
        key === 'base64' && value.kind === 'bytes'
          ? maskBytes(member as string)
          : under(key === 'value' ? (value.label ?? value.key ?? value.name ?? key) : key, member);
      if (safeKey !== key) delete copy[key];
      if (safeKey !== key || safe !== member) copy[safeKey] = safe;
    }
    return copy as Whole;
  }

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
    const { http, server } = event;
    try {
      const safe = maskMembers(event, KEPT_IN_EVENT);
      if (http) safe.http = maskMembers(http, KEPT_IN_REQUEST);
      if (server) {
        const value = server.type === 'table' && { value: maskColumns(server.value) };
        safe.server = maskMembers({ ...server, ...value }, []);
        // The message repeats the value, where nothing shows its end.
        if (safe.server.value === MASK && server.label) safe.message = `${safe.server.label}: ${MASK}`;
      }
      const result = hook?.(safe);
      return result === undefined ? safe : result;
    } catch {
      // What was thrown may quote the event, so it is withheld too.
      const envelope = Object.fromEntries(Object.entries(event).filter(([key]) => ENVELOPE.includes(key)));
      return { ...envelope, message: 'Withheld: masking this event threw an error', extra: {} } as LogEvent;
    }
  };
}

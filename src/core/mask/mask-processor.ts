import { consoleMessage, isSerializedError } from '../log/error-details.js';
import type { Header, HttpDetails, Json, JsonObject, LogEvent, ServerDetails } from '../log/event.js';
import type { Processor } from '../log/logger.js';
import { isCardNumber } from './card-number.js';
import { maskCutEnd } from './cut-end.js';
import { hasTextRows, maskRows } from './react-flight.js';
import { knownValueMask, spellings } from './known-values.js';
import { createTextMask, MASK } from './mask-text.js';
import { isSecret, itemRoles, labelledRole, memberRoles, type Role } from './roles.js';
import { secretNames } from './secret-names.js';

export interface MaskOptions {
  /** More secret names, besides the built-in ones. Default: none. */
  names?: (string | RegExp)[];
  /**
   * Gets each event after the built-in masking, and returns it or changes it in place; null drops it. If it throws,
   * the event's content is withheld. Default: none.
   */
  hook?: ((event: LogEvent) => LogEvent | null | undefined) | ((event: LogEvent) => void);
  /** @internal What the user has typed into password fields: the same array for as long as that does not change. */
  typedPasswords?: () => string[];
  /** @internal Changes the masked copy of each event, before the hook sees it. */
  afterMasking?: (event: LogEvent) => void;
}

/** PNG, JPEG, GIF and WebP in base64. Their bytes would only ever match by chance. */
const PICTURE = /^(iVBOR|\/9j\/|R0lG|UklG)/;
/** No card number is smaller. */
const MIN_CARD_NUMBER = 1e13;

/** What says which event it is, and holds none of its content. */
const ENVELOPE = ['id', 'timestamp', 'priority', 'priorityName', 'source', 'tab', 'userHash', 'parentId'];
const KEPT_IN_EVENT = [...ENVELOPE, 'http', 'server'];
const KEPT_IN_REQUEST = ['api', 'outcome', 'status', 'duration', 'settings', 'timing'];
const MAX_REMEMBERED_HEADERS = 200;
/** Their values are words of the format, which a password may happen to equal. */
const FORMAT_KEYS = /^(api|kind|method|outcome|protocol|reason|type)$/;

function withheld(event: LogEvent): LogEvent {
  const envelope = Object.fromEntries(Object.entries(event).filter(([key]) => ENVELOPE.includes(key)));
  return { ...envelope, message: 'Withheld: masking this event threw an error', extra: {} } as LogEvent;
}

/** Most headers are the same in every request, so the latest of each name is masked only once. */
function rememberingLatest(maskHeader: (header: Header) => Header): (header: Header) => Header {
  const latestByName = new Map<string, { value: string; safe: Header }>();
  return (header) => {
    const [name, value] = header;
    let latest = latestByName.get(name);
    if (latest?.value !== value) {
      latest = { value, safe: maskHeader(header) };
      if (latestByName.size > MAX_REMEMBERED_HEADERS) latestByName.clear();
      latestByName.set(name, latest);
    }
    return [...latest.safe];
  };
}

/** A table's first row names its columns. */
function maskColumns(rows: Json[], maskCell: (cell: Json, heading: Json | undefined) => Json): Json[] {
  const [headings] = rows;
  if (!Array.isArray(headings)) return rows;
  const maskRow = (row: Json[]) => row.map((cell, column) => maskCell(cell, headings[column]));
  return rows.map((row, index) => (index > 0 && Array.isArray(row) ? maskRow(row) : row));
}

/** Replaces secrets with `[masked]` everywhere in an event. */
export function maskProcessor(options: MaskOptions = {}): Processor {
  // Not in the signature, where the published declarations would name an internal member.
  const { names: more, hook, typedPasswords, afterMasking } = options;
  const names = secretNames(more);
  const maskText = createTextMask(names);
  let typed: { values?: string[]; mask?: (text: string) => string; spellings?: string[] } = {};

  const maskWhole = (text: string) => maskText(typed.mask?.(text) ?? text);
  const maskEnd = (text: string) => maskCutEnd(text, typed.spellings ?? []);

  /** An ellipsis is how `cutText` marks a cut. */
  function maskString(text: string): string {
    return text.endsWith('…') ? `${maskEnd(maskWhole(text.slice(0, -1)))}…` : maskWhole(text);
  }

  function maskBodyText(text: string, { truncated }: JsonObject): string {
    const safe = hasTextRows(text) ? maskRows(text, maskWhole) : maskWhole(text);
    return truncated === true ? maskEnd(safe) : safe;
  }

  function mask(value: Json, role: Role): Json {
    if (typeof value === 'string') return isSecret(value, role) ? MASK : maskString(value);
    if (typeof value === 'number') {
      const isCard = value > MIN_CARD_NUMBER && role !== 'id' && isCardNumber(String(value));
      return isCard || (role !== 'plain' && isSecret(String(value), role)) ? MASK : value;
    }
    if (!value || value === true) return value;
    // An error explains a failure, whatever stands before it.
    if (!Array.isArray(value))
      return maskMembers(value, role === 'secret' && isSerializedError(value) ? 'plain' : role);
    const roles = itemRoles(names, value, role);
    return value.map((item, index) => mask(item, roles[index]!));
  }

  /** A copy, with the members in `kept` as they are. */
  function maskMembers<Whole extends object>(whole: Whole, role: Role, kept?: string[]): Whole {
    const copy = { ...whole } as JsonObject;
    const keys = kept ? Object.keys(copy).filter((key) => !kept.includes(key)) : Object.keys(copy);
    const values = keys.map((key) => copy[key]!);
    const roles = memberRoles(names, keys, values, role);
    keys.forEach((key, index) => {
      const value = values[index]!;
      // A password may happen to equal an ordinary key, which stays. One inside a longer key does not.
      const safeKey = /^\w*$/.test(key) ? maskText(key) : maskString(key);
      const safe = maskMember(copy, key, value, roles[index]!);
      if (safeKey !== key) delete copy[key];
      if (safeKey !== key || safe !== value) copy[safeKey] = safe;
    });
    return copy as Whole;
  }

  function maskMember(owner: JsonObject, key: string, value: Json, role: Role): Json {
    if (typeof value !== 'string') return mask(value, role);
    if (key === 'base64' && owner.kind === 'bytes')
      return PICTURE.test(value) ? value : btoa(maskBodyText(atob(value), owner));
    if (key === 'text' && owner.kind === 'text' && !isSecret(value, role)) return maskBodyText(value, owner);
    return typed.mask && FORMAT_KEYS.test(key) && !isSecret(value, role)
      ? maskText(value)
      : mask(value, role);
  }

  const maskHeader = (header: Header) => mask(header, 'plain') as Header;
  let maskRecurringHeader = rememberingLatest(maskHeader);

  /** Requests are most of all events, and the members that each of them has need no search for their roles. */
  function maskRequest(http: HttpDetails): HttpDetails {
    const safe: Record<string, unknown> = { ...http };
    for (const key of Object.keys(safe)) {
      const value = safe[key] as Json;
      if (!value || KEPT_IN_REQUEST.includes(key)) continue;
      if (key.endsWith('Headers') && Array.isArray(value))
        safe[key] = (value as Header[]).map(maskRecurringHeader);
      else if (key.endsWith('Body') && (value as JsonObject).kind === 'text') {
        const body = value as JsonObject;
        safe[key] = { ...body, text: maskBodyText(body.text as string, body) };
      } else safe[key] = maskMember(safe as JsonObject, key, value, names.roleOf(key));
    }
    return safe as Partial<HttpDetails> as HttpDetails;
  }

  function maskServerLine(server: ServerDetails): ServerDetails {
    const { type, value } = server;
    const maskCell = (cell: Json, heading: Json | undefined) => mask(cell, labelledRole(names, [heading]));
    return maskMembers(
      type === 'table' && Array.isArray(value) ? { ...server, value: maskColumns(value, maskCell) } : server,
      'plain',
    );
  }

  /** In a console call, the last word before an object is that object's name. */
  function maskCaptioned(args: Json[]): Json[] {
    return args.map((value, index) => {
      const before = args[index - 1];
      const role = labelledRole(names, [typeof before === 'string' && before.trim().split(' ').pop()]);
      return role === 'plain' ? value : mask(value, role);
    });
  }

  function maskEvent(event: LogEvent): LogEvent {
    const { http, server, source, message, extra } = event;
    const safe = maskMembers(event, 'plain', KEPT_IN_EVENT);
    if (http) safe.http = maskRequest(http);
    // These messages repeat values, in a form that does not show which name each has, or where it ends.
    if (server) {
      safe.server = maskServerLine(server);
      if (names.has(server.label ?? '') && safe.server.value !== server.value)
        safe.message = `${safe.server.label}: ${MASK}`;
    }
    if (source === 'console' && Array.isArray(extra.args) && message === consoleMessage(extra.args)) {
      const args = maskCaptioned(safe.extra.args as Json[]);
      safe.extra.args = args;
      safe.message = maskText(consoleMessage(args));
    }
    return safe;
  }

  return (event) => {
    try {
      const values = typedPasswords?.();
      if (values !== typed.values) {
        typed = {
          values,
          mask: values?.length ? knownValueMask(values) : undefined,
          spellings: values?.flatMap(spellings),
        };
        maskRecurringHeader = rememberingLatest(maskHeader);
      }
      const safe = maskEvent(event);
      afterMasking?.(safe);
      const result = hook?.(safe);
      return result === undefined ? safe : result;
    } catch {
      // What was thrown may quote the event, so it is withheld too.
      return withheld(event);
    }
  };
}

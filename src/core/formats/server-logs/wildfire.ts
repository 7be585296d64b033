import type { Header, Json, JsonObject, ServerDetails } from '../../log/event.js';
import { serialize } from '../../log/serialize.js';
import { parseKeepingLongIntegers } from '../../json/exact-json.js';
import {
  decodeHeaderText,
  invalidLine,
  optionalLineNumber,
  optionalText,
  type ServerLine,
} from './server-line.js';
import { isObject } from '../../json/untrusted-json.js';
import { withoutUndefined } from '../../json/without-undefined.js';

/** The `Type` of each console message. A dump, the tenth kind, has a structure of its own. */
export const WILDFIRE_TYPES = {
  log: 'LOG',
  info: 'INFO',
  warn: 'WARN',
  error: 'ERROR',
  trace: 'TRACE',
  exception: 'EXCEPTION',
  table: 'TABLE',
  group: 'GROUP_START',
  groupEnd: 'GROUP_END',
} as const;

const MESSAGE_HEADER = /^x-wf-(\d{1,9})-(\d{1,9})-\d{1,9}-(\d{1,9})$/;

interface Message {
  /** The name of the header that declares its structure. */
  structure: string;
  index: number;
  /** Undefined when a chunk is missing or the framing is broken. */
  payload?: string;
}

export function* decodeWildfire(headers: Header[]): Generator<ServerLine> {
  const declared = new Map(headers);
  for (const { structure, index, payload } of joinChunks(headers)) {
    const name = `FirePHP message ${index}`;
    const json = payload === undefined ? undefined : parseKeepingLongIntegers(decodeHeaderText(payload));
    // Across origins the declarations may not be exposed; the payload's shape then tells.
    const isDump = declared.get(structure)?.includes('/Dump/') ?? isObject(json);
    if (payload === undefined) {
      yield invalidLine(`${name} is incomplete`);
    } else if (json === undefined) {
      yield invalidLine(`${name} is not valid JSON`, /"Label":"([^"\\]{1,100})"/.exec(payload)?.[1]);
    } else if (isDump && isObject(json)) {
      for (const [label, value] of Object.entries(json))
        yield { type: 'dump', label, value: serialize(value) };
    } else if (Array.isArray(json) && isObject(json[0])) {
      yield consoleLine(json[0], serialize(json[1]));
    } else {
      yield invalidLine(`${name} has an unknown structure`);
    }
  }
}

/** A value is `length|part|`, with a backslash after it if more follows; later chunks have no length. */
function joinChunks(headers: Header[]): Message[] {
  const chunks = headers.flatMap(([name, value]) => {
    const match = MESSAGE_HEADER.exec(name);
    if (!match) return [];
    const [, protocol, structure, index] = match;
    return { structure: `x-wf-${protocol}-structure-${structure}`, index: Number(index), value };
  });
  const messages: Message[] = [];
  let open: { message: Message; text?: string; nextIndex: number } | undefined;
  for (const { structure, index, value } of chunks.sort((a, b) => a.index - b.index)) {
    const first = value.indexOf('|');
    const last = value.lastIndexOf('|');
    const ending = value.slice(last + 1);
    if (first !== 0 || !open) {
      open = { message: { structure, index }, text: first > 0 ? '' : undefined, nextIndex: index };
      messages.push(open.message);
    }
    const intact = first < last && index === open.nextIndex && (ending === '' || ending === '\\');
    open.nextIndex++;
    open.text = intact ? open.text?.concat(value.slice(first + 1, last)) : undefined;
    if (ending !== '\\') {
      open.message.payload = open.text;
      open = undefined;
    }
  }
  return messages;
}

function consoleLine(meta: JsonObject, body: Json): ServerLine {
  const types = Object.keys(WILDFIRE_TYPES) as (keyof typeof WILDFIRE_TYPES)[];
  const type = types.find((name) => WILDFIRE_TYPES[name] === meta.Type) ?? 'log';
  const line: ServerLine = {
    type,
    label: optionalText(meta.Label),
    file: optionalText(meta.File),
    line: optionalLineNumber(meta.Line),
  };
  if (type === 'groupEnd') return line;
  if (type === 'group') {
    const collapsed = meta.Collapsed === 'true' || meta.Collapsed === true;
    return { ...line, collapsed: collapsed || undefined, color: optionalText(meta.Color) };
  }
  if ((type === 'trace' || type === 'exception') && isObject(body)) {
    return {
      type,
      label: (type === 'exception' && optionalText(body.Class)) || line.label,
      value: body.Message ?? '',
      file: optionalText(body.File) ?? line.file,
      line: optionalLineNumber(body.Line) ?? line.line,
      frames: Array.isArray(body.Trace)
        ? body.Trace.flatMap((frame) => (isObject(frame) ? toFrame(frame) : []))
        : [],
    };
  }
  // The older form of a table has its title in the body.
  if (type === 'table' && Array.isArray(body) && typeof body[0] === 'string' && Array.isArray(body[1])) {
    return { ...line, label: body[0], value: body[1] };
  }
  return { ...line, value: body };
}

function toFrame(frame: JsonObject): NonNullable<ServerDetails['frames']>[number] {
  return withoutUndefined({
    function: [frame.class, frame.type, frame.function].map(optionalText).join('') || undefined,
    file: optionalText(frame.file),
    line: optionalLineNumber(frame.line),
    args: Array.isArray(frame.args) ? frame.args : undefined,
  });
}

import type { Header, Json } from '../../log/event.js';
import { serialize } from '../../log/serialize.js';
import { toText } from '../../log/text.js';
import { parseKeepingLongIntegers } from '../../json/exact-json.js';
import {
  decodeHeaderText,
  invalidLine,
  optionalLineNumber,
  optionalText,
  type ServerLine,
} from './server-line.js';
import { isObject } from '../../json/untrusted-json.js';
import { toTableRows } from './table-rows.js';

const HEADER_NAMES = ['x-chromelogger-data', 'x-chromephp-data'];
const PLAIN_TYPES = ['info', 'warn', 'error'] as const;

export function* decodeChromeLogger(headers: Header[]): Generator<ServerLine> {
  for (const [name, value] of headers) {
    if (!HEADER_NAMES.includes(name)) continue;
    // A browser joins repeated headers with commas, which base64 never has.
    for (const base64 of value.split(',')) yield* decodeData(base64);
  }
}

function* decodeData(base64: string): Generator<ServerLine> {
  let data: Json | undefined;
  try {
    data = parseKeepingLongIntegers(decodeHeaderText(atob(base64)));
  } catch {
    yield invalidLine('The ChromeLogger header is not base64');
    return;
  }
  if (!isObject(data) || !Array.isArray(data.columns) || !Array.isArray(data.rows)) {
    yield invalidLine('The ChromeLogger header is not JSON with columns and rows');
    return;
  }
  const { columns, rows } = data;
  const places = ['label', 'log', 'backtrace', 'type'].map((column) => columns.indexOf(column));
  for (let index = 0; index < rows.length; index++) {
    const row = rows[index];
    if (!Array.isArray(row)) {
      yield invalidLine(`ChromeLogger row ${index + 1} is not a list`);
      continue;
    }
    const [label, log = null, backtrace, type] = places.map((place) => row[place]);
    // Without a label column, `log` is the list of a console call's arguments.
    const values = (!columns.includes('label') && Array.isArray(log) ? log : [log]).map((value) =>
      withClassNames(serialize(value)),
    );
    yield { ...toLine(type, optionalText(label), values), ...toOrigin(optionalText(backtrace)) };
  }
}

function toLine(type: Json | undefined, label: string | undefined, values: Json[]): ServerLine {
  const [first = null] = values;
  const text = values.map(toText).join(' ');
  if (type === 'groupEnd') return { type };
  if (type === 'group' || type === 'groupCollapsed') {
    const title = first === null || text === '' ? label : text;
    return { type: 'group', label: title, collapsed: type === 'groupCollapsed' || undefined };
  }
  if (type === 'table' && Array.isArray(first)) return { type, label, value: toTableRows(first) };
  const plainType = PLAIN_TYPES.find((name) => name === type) ?? 'log';
  return values.length > 1
    ? { type: plainType, label, value: values, text }
    : { type: plainType, label, value: first };
}

function toOrigin(backtrace = 'unknown'): Pick<ServerLine, 'file' | 'line'> {
  if (backtrace === 'unknown') return {};
  const colon = backtrace.lastIndexOf(':');
  const line = colon > 0 ? optionalLineNumber(backtrace.slice(colon + 1)) : undefined;
  return { file: line ? backtrace.slice(0, colon).trimEnd() : backtrace, line };
}

function withClassNames(value: Json): Json {
  if (Array.isArray(value)) return value.map(withClassNames);
  if (!isObject(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, member]) => [
      key === '___class_name' ? '__className' : key,
      withClassNames(member),
    ]),
  );
}

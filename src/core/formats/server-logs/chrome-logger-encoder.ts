import type { Header, Json } from '../../log/event.js';
import { toText } from '../../log/text.js';
import { toHeaderJson } from './header-json.js';
import type { ServerLine } from './server-line.js';

const COLUMNS = ['label', 'log', 'backtrace', 'type'];

/** The protocol has no dump, trace, exception or colour: the first three become a log or an error. */
export function encodeChromeLogger(lines: ServerLine[]): Header[] {
  const json = toHeaderJson({ version: '4.0', columns: COLUMNS, rows: lines.map(toRow) });
  return [['x-chromelogger-data', btoa(json)]];
}

function toRow({ type, label, value = null, file, line, frames, collapsed }: ServerLine): unknown[] {
  const backtrace = file && line ? `${file} : ${line}` : file;
  if (type === 'group') return [null, label, backtrace, collapsed ? 'groupCollapsed' : type];
  if (type === 'table' && Array.isArray(value)) return [label, toRecords(value), backtrace, type];
  if (type === 'trace' || type === 'exception') {
    const stack = frames?.map((frame) => `${frame.function ?? ''} ${frame.file}:${frame.line}`.trim());
    return [label, { message: value, context: { stack } }, backtrace, type === 'trace' ? '' : 'error'];
  }
  return [label, value, backtrace, type === 'log' || type === 'dump' ? '' : type];
}

function toRecords([headings, ...rows]: Json[]): object[] {
  const names = [headings].flat().map(toText);
  return rows.map((row) => {
    const cells = Array.isArray(row) ? row : [row];
    return Object.fromEntries(cells.map((cell, index) => [names[index] ?? index, cell]));
  });
}

import type { ServerLine } from '../../core/formats/server-logs/server-line.js';
import type { Header } from '../../core/log/event.js';
import { cutText, toText } from '../../core/log/text.js';

/** Encoded among others, a line can take a few bytes more than alone: digits in its index, a comma, base64 padding. */
const SLACK_BYTES_PER_HEADER = 8;
/** When not everything fits, one line may take this share of the room. */
const LARGEST_SHARE = 1 / 3;
const SMALLEST_CUT_BYTES = 200;
const RANKS: Partial<Record<ServerLine['type'], number>> = {
  error: 0,
  exception: 0,
  warn: 1,
  log: 3,
  dump: 3,
  trace: 3,
};
const MIDDLE_RANK = 2;

type Encode = (lines: ServerLine[]) => Header[];

/** As HTTP/1.1 writes them. */
export function headerBytes(headers: Header[]): number {
  return headers.reduce((sum, [name, value]) => sum + name.length + value.length + ': \r\n'.length, 0);
}

/**
 * The lines as headers of at most `room` bytes. If they do not all fit, long ones are shortened, the most severe are
 * kept, in their order, and a last line says what is missing. Undefined if not even that line fits. `dropped` counts
 * lines that were dropped earlier.
 */
export function fitLines(
  lines: ServerLine[],
  dropped: number,
  room: number,
  encode: Encode,
): Header[] | undefined {
  const whole = encode(lines);
  if (!dropped && headerBytes(whole) <= room) return whole;

  const empty = encode([]);
  const cost = (line: ServerLine) => {
    const headers = encode([line]);
    const slack = SLACK_BYTES_PER_HEADER * Math.max(headers.length - empty.length, 1);
    return headerBytes(headers) - headerBytes(empty) + slack;
  };
  const total = lines.length + dropped;
  let left = room - headerBytes(empty) - cost(notice(total, total, total));
  if (left < 0) return undefined;

  const largest = Math.max(left * LARGEST_SHARE, SMALLEST_CUT_BYTES);
  const fitted = lines.map((line) => shorten(line, (shorter) => cost(shorter) <= largest));
  const kept = new Set<number>();
  for (const unit of bySeverity(lines)) {
    const bytes = unit.reduce((sum, index) => sum + cost(fitted[index]!), 0);
    if (bytes > left) continue;
    left -= bytes;
    for (const index of unit) kept.add(index);
  }
  const shortened = [...kept].filter((index) => fitted[index] !== lines[index]).length;
  return encode([
    ...fitted.filter((_, index) => kept.has(index)),
    notice(total - kept.size, shortened, total),
  ]);
}

function notice(leftOut: number, shortened: number, total: number): ServerLine {
  const value = `Of ${total} lines, ${leftOut} left out and ${shortened} shortened to fit maxHeaderBytes`;
  return { type: 'warn', label: 'glowbug', value };
}

/** Indexes of the lines that are kept or dropped together: a group's start and end, and any other line alone. */
function bySeverity(lines: ServerLine[]): number[][] {
  const units: number[][] = [];
  const openGroups: number[][] = [];
  for (const [index, { type }] of lines.entries()) {
    const unit = (type === 'groupEnd' && openGroups.pop()) || [];
    if (unit.push(index) === 1) units.push(unit);
    if (type === 'group') openGroups.push(unit);
  }
  const rank = ([index]: number[]) => RANKS[lines[index!]!.type] ?? MIDDLE_RANK;
  return units.sort((a, b) => rank(a) - rank(b));
}

/** Halves the frames, rows or text until the line fits or nothing is left to halve. */
function shorten(line: ServerLine, fits: (line: ServerLine) => boolean): ServerLine {
  const half = <Item>(items: Item[]) => items.slice(0, Math.ceil(items.length / 2));
  while (!fits(line)) {
    const { type, value = '', frames = [] } = line;
    const text = toText(value);
    if (frames.length > 1 && JSON.stringify(frames).length > text.length) {
      line = { ...line, frames: half(frames) };
    } else if (type === 'table' && Array.isArray(value) && value.length > 2) {
      line = { ...line, value: half(value) };
    } else if (text.length > SMALLEST_CUT_BYTES / 10) {
      line = { ...line, type: type === 'table' ? 'info' : type, value: cutText(text, text.length >> 1) };
    } else break;
  }
  return line;
}

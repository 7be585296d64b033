import {
  MAX_RECORDING_LENGTH,
  packedLength,
  STYLE_REFERENCE,
} from '../../core/formats/screen/checked-recording.js';
import { packText } from '../../core/formats/screen/packed-text.js';
import { asAmount, asObject, asText } from '../../core/json/untrusted-json.js';
import type { ScreenRecording } from '../../core/log/report.js';

/** A new segment begins after this long, and one is kept for this long after its end. */
export const SEGMENT_MS = 30_000;
/** In characters of JSON, for all segments together. */
const MAX_HELD_LENGTH = 16_000_000;

/** When something happened, and who was signed in. */
export interface Moment {
  timestamp: number;
  userHash: string;
}

interface Style {
  text?: string;
  packed?: string;
}

/** A snapshot of the page and the changes after it. It plays without the segments before it. */
export interface Segment extends Moment {
  /** When the recording of it ended. The open segment has none. */
  end?: number;
  /** Each event as JSON. A segment from an earlier page load has only `packed`. */
  events: string[];
  length: number;
  packed?: string;
  styles: Map<string, Style>;
}

export type Packed = Pick<ScreenRecording, 'segments' | 'styles'>;

/** The same on every page load, so that a style sheet is sent once. The hash is FNV-1a. */
function keyOf(text: string): string {
  let hash = 0x811c9dc5;
  for (let index = 0; index < text.length; index++)
    hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return `${text.length}-${(hash >>> 0).toString(36)}`;
}

export function addEvent(segment: Segment, json: string): void {
  segment.events.push(json);
  segment.length += json.length;
  segment.packed = undefined;
}

/** Adds a style sheet to the last segment, and returns what stands for it in the events. */
export function addStyle(segments: Segment[], text: string, mask: (text: string) => string): string {
  const key = keyOf(text);
  const known = segments.map(({ styles }) => styles.get(key)).find(Boolean);
  const last = segments[segments.length - 1]!;
  last.styles.set(key, known ?? { text: mask(text) });
  if (!known) last.length += text.length;
  return STYLE_REFERENCE + key;
}

/** Leaves out the segments that are too old, or too much to hold. The open one stays. */
export function recent(segments: Segment[], now: number): Segment[] {
  let room = MAX_HELD_LENGTH;
  const latestFirst = [...segments].reverse();
  const kept = latestFirst.filter(({ length, end }) => {
    room -= length;
    return end === undefined || (room >= 0 && end > now - SEGMENT_MS);
  });
  return kept.reverse();
}

function pack(segments: Segment[]): Packed {
  const packed: Packed = { segments: [], styles: {} };
  for (const segment of segments) {
    segment.packed ??= packText(`[${segment.events.join()}]`);
    packed.segments.push(segment.packed);
    for (const [key, style] of segment.styles) {
      style.packed ??= packText(style.text ?? '');
      packed.styles[key] = style.packed;
    }
  }
  return packed;
}

/** As many of the latest segments as a recording may hold. */
export function packLatest(segments: Segment[]): Packed {
  const packed = pack(segments);
  return packedLength(packed) <= MAX_RECORDING_LENGTH ? packed : packLatest(segments.slice(1));
}

/** The rows that carry segments to the tab's next page load: see docs/formats.md. */
export function toRows(segments: Segment[], now: number): unknown[] {
  const { length } = packLatest(segments).segments;
  return segments.slice(segments.length - length).map((segment) => {
    const { timestamp, end = now, userHash, packed } = segment;
    return { timestamp, end, userHash, packed, styles: pack([segment]).styles };
  });
}

function fromRow(row: unknown): Segment | [] {
  const fields = asObject(row);
  const [timestamp, packed] = [asAmount(fields.timestamp), asText(fields.packed)];
  if (!timestamp || !packed) return [];
  const styles = new Map(
    Object.entries(asObject(fields.styles)).map(([key, text]) => [key, { packed: asText(text) }]),
  );
  return {
    timestamp,
    end: asAmount(fields.end) ?? timestamp,
    userHash: asText(fields.userHash) ?? '',
    events: [],
    length: packed.length,
    packed,
    styles,
  };
}

/** Adds the segments in `rows` that began at `since` or later and are not there yet. */
export function withRows(segments: Segment[], rows: unknown[], since: number): Segment[] {
  const isNew = ({ timestamp }: Segment) =>
    timestamp >= since && !segments.some((own) => own.timestamp === timestamp);
  return [...rows.flatMap(fromRow).filter(isNew), ...segments].sort((a, b) => a.timestamp - b.timestamp);
}

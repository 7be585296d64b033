import { asAmount, asArray, asObject, asOneOf } from '../../json/untrusted-json.js';
import { withoutUndefined } from '../../json/without-undefined.js';
import type { ScreenRecording } from '../../log/report.js';

/** For all the segments and styles of a recording, in characters of base64. */
export const MAX_RECORDING_LENGTH = 600_000;
/** A style sheet's text is replaced by this and its key in `styles`. */
export const STYLE_REFERENCE = 'glowbug-style:';
const MAX_PIECES = 1000;

const isText = (value: unknown): value is string => typeof value === 'string';

export function packedLength({ segments, styles }: Pick<ScreenRecording, 'segments' | 'styles'>): number {
  let length = 0;
  for (const text of [...segments, ...Object.entries(styles).flat()]) length += text.length;
  return length;
}

/** The recording of an upload or a file, unless it is of another version, of the wrong shape or too large. */
export function checkedRecording(given: unknown): ScreenRecording | undefined {
  const fields = asObject(given);
  const segments = asArray(fields.segments).filter(isText);
  const sheets = Object.entries(asObject(fields.styles)).filter((entry): entry is [string, string] =>
    isText(entry[1]),
  );
  if (fields.v !== 1 || segments.length + sheets.length > MAX_PIECES) return undefined;
  const recording = withoutUndefined<ScreenRecording>({
    v: 1,
    end: asAmount(fields.end) ?? 0,
    segments,
    styles: Object.fromEntries(sheets),
    stopped: asOneOf(fields.stopped, ['busy', 'large'] as const),
  });
  return packedLength(recording) <= MAX_RECORDING_LENGTH ? recording : undefined;
}

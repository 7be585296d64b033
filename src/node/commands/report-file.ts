import { statSync } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { getHeapStatistics } from 'node:v8';
import { gunzipSync } from 'node:zlib';
import { printError } from '../platform/print-error.js';
import { measureJson } from '../collector/receive/json-size.js';
import { parseUpload } from '../collector/receive/parse-upload.js';
import { withSoundDetails } from '../../core/formats/events/checked-event.js';
import { asArray, asObject } from '../../core/json/untrusted-json.js';
import { decodeJsonText } from '../../core/json/json-text.js';
import type { Report } from '../../core/log/report.js';
import { parseJson } from '../../core/replay/parsed-request.js';
import { environmentAndStorageOf } from '../../core/formats/events/checked-environment.js';

const MAX_FILE_MIB = 64;
const MAX_FILE_BYTES = MAX_FILE_MIB * 2 ** 20;
/** A collector's download may hold more events than one upload may. */
const EVENTS_PER_PART = 5000;

const MAX_DEPTH = 64;
/** Three bytes of JSON can be an object, and a report is copied once as it is checked. */
const HEAP_BYTES_PER_VALUE = 200;
const MAX_VALUES = Math.floor(getHeapStatistics().heap_size_limit / HEAP_BYTES_PER_VALUE);
/** Spaces of every kind, and the marks that editors leave: a byte-order mark, zero widths, NUL and DOS's end of file. */
const INVISIBLE_EDGES = /^[\s\p{Cc}\p{Cf}]+|(?<![\s\p{Cc}\p{Cf}])[\s\p{Cc}\p{Cf}]+$/gu;

const trimmed = (text: string) => text.replace(INVISIBLE_EDGES, '');

function checkSize(text: string): void {
  const { depth, values } = measureJson(text);
  if (depth > MAX_DEPTH) throw new Error(`it is nested more than the limit of ${MAX_DEPTH} levels deep`);
  if (values > MAX_VALUES)
    throw new Error(
      `it has more than ${MAX_VALUES} values, the limit for this heap. Raise --max-old-space-size in NODE_OPTIONS`,
    );
}

/** A last line that was cut, as by a kill, is left out with a warning. Any other bad line is an error. */
function parseJsonLines(text: string, notJson: Error): unknown[] {
  const lines = text
    .split(/\r*\n|\r/)
    .map((line, index) => ({ number: index + 1, text: trimmed(line) }))
    .filter((line) => line.text);
  const values = lines.map((line) => parseJson(line.text.replace(/,$/, '')));
  const bad = values.indexOf(undefined);
  if (bad < 0) return values;
  if (bad === 0) throw new Error(`it is not valid JSON. ${notJson.message}`, { cause: notJson });
  if (bad < lines.length - 1 || !lines[bad]!.text.startsWith('{'))
    throw new Error(`line ${lines[bad]!.number} is not valid JSON`);
  printError(`Line ${lines[bad]!.number}, the last, is cut off and was left out.`);
  return values.slice(0, -1);
}

function unzip(bytes: Buffer): Buffer {
  try {
    return gunzipSync(bytes, { maxOutputLength: MAX_FILE_BYTES });
  } catch (cause) {
    const isTooLarge = cause instanceof RangeError;
    throw new Error(
      isTooLarge
        ? `unzipped, it is larger than the limit of ${MAX_FILE_MIB} MiB`
        : 'its gzip is damaged or cut off',
      { cause },
    );
  }
}

/** One upload, or a list of the parts of one, or the events that `glowbug export` prints on a line each. */
function uploadIn(given: string): unknown {
  // As it is copied from an issue.
  const text = trimmed(trimmed(given).replace(/^```\w*\s([^]*)```$/, '$1'));
  if (!text) throw new Error('it is empty');
  checkSize(text);
  let content: unknown;
  try {
    content = JSON.parse(text);
  } catch (error) {
    content = parseJsonLines(text, error as Error);
  }
  // JSON Lines with a single event.
  if (asObject(content).priority !== undefined) content = [content];
  const items: unknown[] = [content].flat();
  const parts = items.map(asObject).filter(({ events }) => Array.isArray(events));
  if (!parts.length) return Array.isArray(content) ? { v: 1, events: content } : content;
  // What an earlier report delivered is repeated apart from the events.
  return {
    ...parts.at(-1),
    events: parts.flatMap(({ earlier, events }) => [...asArray(earlier), ...asArray(events)]),
  };
}

export function reportIn(upload: unknown): Report {
  const { log, events, earlier, ...details } = asObject(upload);
  if (log) throw new Error('it is a HAR file, which has no steps and no errors. Give a Glowbug report');
  if (!Array.isArray(events)) throw new Error('it is JSON, but not a Glowbug report: it has no "events"');
  if (details.v !== undefined && details.v !== 1)
    throw new Error(
      `it has "v": ${JSON.stringify(details.v).slice(0, 20)}, and this version of Glowbug reads only "v": 1`,
    );
  if (!events.length) throw new Error('it has no events');
  if (/^\d{10}(\.|$)/.test(JSON.stringify(asObject(events[0]).timestamp)))
    throw new Error('its timestamps are in seconds, and must be epoch milliseconds');
  const parts = Array.from({ length: Math.ceil(events.length / EVENTS_PER_PART) }, (_, index) =>
    parseUpload(
      JSON.stringify({
        v: 1,
        ...details,
        events: events.slice(index * EVENTS_PER_PART, (index + 1) * EVENTS_PER_PART),
      }),
    ),
  );
  return {
    ...parts[0]!,
    ...environmentAndStorageOf(upload),
    events: parts.flatMap((part) => part.events).map(withSoundDetails),
  };
}

/** Whether `--report` names a file, and not a report in a collector's folder. */
export const isReportFile = (name: string): boolean =>
  /\.(json|jsonl|ndjson|gz|txt|log)$/i.test(name) || !!statSync(name, { throwIfNoEntry: false })?.isFile();

/** Rejects with a message that names the file and the cause. */
export async function readReportFile(path: string): Promise<Report> {
  try {
    if ((await stat(path)).size > MAX_FILE_BYTES)
      throw new Error(`it is larger than the limit of ${MAX_FILE_MIB} MiB`);
    const bytes = await readFile(path);
    const isZipped = bytes[0] === 0x1f && bytes[1] === 0x8b;
    const { text, brokenEncoding } = decodeJsonText(isZipped ? unzip(bytes) : bytes);
    // A changed response or label could give a false verdict.
    if (brokenEncoding) throw new Error(`it is not ${brokenEncoding}. Save it as UTF-8`);
    return reportIn(uploadIn(text));
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    const reason = code === 'ENOENT' ? "there is no such file. For a report's id, add --data DIR" : message;
    throw new Error(`Cannot read ${path}: ${reason.replace(/\.$/, '').replace(/^The upload/, 'it')}.`, {
      cause,
    });
  }
}

import { readFile, stat } from 'node:fs/promises';
import { gunzipSync } from 'node:zlib';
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

/** One upload, or a list of the parts of one, or the events that `glowbug export` prints on a line each. */
function uploadIn(given: string): unknown {
  // As it is copied from an issue.
  const text = given.replace(/^```\w*\s([^]*)```$/, '$1').trim();
  if (!text) throw new Error('it is empty');
  let content: unknown;
  try {
    content = JSON.parse(text);
  } catch (cause) {
    content = text.split(/[\r\n]+/).map(parseJson);
    if ((content as unknown[]).includes(undefined))
      throw new Error(`it is not valid JSON. ${(cause as Error).message}`, { cause });
  }
  const items: unknown[] = [content].flat();
  const parts = items.map(asObject).filter(({ events }) => Array.isArray(events));
  if (!parts.length) return Array.isArray(content) ? { v: 1, events: content } : content;
  // What an earlier report delivered is repeated apart from the events.
  return {
    ...parts.at(-1),
    events: parts.flatMap(({ earlier, events }) => [...asArray(earlier), ...asArray(events)]),
  };
}

function toReport(upload: unknown): Report {
  const { log, events, earlier, ...details } = asObject(upload);
  if (log) throw new Error('it is a HAR file, which has no steps and no errors. Give a Glowbug report');
  if (!Array.isArray(events)) throw new Error('it is JSON, but not a Glowbug report: it has no "events"');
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

/** Rejects with a message that names the file and the cause. */
export async function readReportFile(path: string): Promise<Report> {
  try {
    if ((await stat(path)).size > MAX_FILE_BYTES)
      throw new Error(`it is larger than the limit of ${MAX_FILE_MIB} MiB`);
    const bytes = await readFile(path);
    const isZipped = bytes[0] === 0x1f && bytes[1] === 0x8b;
    const { text, brokenEncoding } = decodeJsonText(
      isZipped ? gunzipSync(bytes, { maxOutputLength: MAX_FILE_BYTES }) : bytes,
    );
    // A changed answer or label could give a false verdict.
    if (brokenEncoding) throw new Error(`it is not ${brokenEncoding}. Save it as UTF-8`);
    return toReport(uploadIn(text));
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    const reason = code === 'ENOENT' ? "there is no such file. For a report's id, add --data DIR" : message;
    throw new Error(`Cannot read ${path}: ${reason.replace(/\.$/, '').replace(/^The upload/, 'it')}.`, {
      cause,
    });
  }
}

import { checkedEvent } from '../../../src/core/formats/events/checked-event.js';
import { fromHar } from '../../../src/core/formats/har/har-import.js';
import { checkedRecording } from '../../../src/core/formats/screen/checked-recording.js';
import { decodeJsonText } from '../../../src/core/json/json-text.js';
import { asAmount, asArray, asObject, asText, isObject } from '../../../src/core/json/untrusted-json.js';
import type { LogEvent } from '../../../src/core/log/event.js';
import { toText } from '../../../src/core/log/text.js';
import { describeSyntaxError, parseExactJson } from '../../../src/core/json/exact-json.js';
import { parseJson } from '../../../src/core/replay/parsed-request.js';
import { isReplayable } from '../../../src/core/replay/recording.js';
import { environmentAndStorageOf } from '../../../src/core/formats/events/checked-environment.js';
import type { Report } from '../../../src/core/log/report.js';
import { planReplay } from './replay-plan.js';

/** Half of the longest string that Chromium can hold. */
const MAX_FILE_MIB = 256;
/** Finding the exact place of a syntax error means a second, slower parse. */
const MAX_LOCATED_LENGTH = 8 * 1024 * 1024;

export interface ImportedFile {
  name: string;
  events: LogEvent[];
  /** The requests among them that a replay can respond to. */
  replayable: Set<LogEvent>;
  /** What a report says of itself, and anything doubtful about the file. */
  remarks: string[];
  /** The same for a summary. Empty for any other file. */
  details: Partial<Report>;
  /** It comes with the file, so that only those who import one download its code. */
  planReplay: typeof planReplay;
}

/** Parses `part`, which begins at `start` in the file's `text`. An error names the place in the file. */
function parsePart(text: string, part: string, start: number): unknown {
  try {
    return JSON.parse(part);
  } catch (error) {
    const fault = part.length <= MAX_LOCATED_LENGTH && parseExactJson(part).fault;
    const reason = fault
      ? describeSyntaxError(text, { ...fault, offset: start + fault.offset })
      : (error as Error).message;
    throw new Error(`it is not valid JSON. ${reason}`, { cause: error });
  }
}

/** One JSON value or, as `glowbug export` prints them, one on each line. */
function parse(text: string): unknown {
  if (!text) throw new Error('it is empty');
  const firstLineEnd = text.search(/[\r\n]/);
  if (firstLineEnd < 0 || parseJson(text.slice(0, firstLineEnd)) === undefined)
    return parsePart(text, text, 0);
  return Array.from(text.matchAll(/\S[^\r\n]*/g), (line) => parsePart(text, line[0], line.index));
}

const looksLikeEvent = (value: unknown) => isObject(value) && 'timestamp' in value && 'source' in value;

function eventsOf(content: unknown, remarks: string[]): unknown[] {
  const { log, v, events, earlier, id, note, release, user, url } = asObject(content);
  if (log) return fromHar(content);
  if (Array.isArray(events)) {
    if (v !== undefined && asAmount(v) !== 1)
      throw new Error(`it is a report of version ${toText(v)}, and this Glowbug reads version 1`);
    const facts = {
      Report: id,
      Note: note,
      Release: release,
      User: asText(user) ?? asObject(user).id,
      Page: url,
    };
    for (const [name, value] of Object.entries(facts))
      if (asText(value)) remarks.push(`${name}: ${asText(value)}`);
    return [...asArray(earlier), ...asArray(events)];
  }
  const list = isObject(content) ? [content] : asArray(content);
  if (list.some(looksLikeEvent)) return list;
  throw new Error('it is JSON, but neither a HAR file (no "log") nor a Glowbug report (no "events")');
}

function detailsOf(content: unknown): Partial<Report> {
  const { events, id, timestamp, note, release, user, url, userAgent, screen } = asObject(content);
  if (!Array.isArray(events)) return {};
  return {
    id: asText(id),
    timestamp: asAmount(timestamp),
    note: asText(note),
    release: asText(release),
    user: user === undefined ? undefined : toText(user),
    url: asText(url),
    userAgent: asText(userAgent),
    screen: checkedRecording(screen),
    environment: environmentAndStorageOf(content).environment,
  };
}

/** The file's content, decompressed if it is gzip. */
async function bytesOf(file: File): Promise<Uint8Array> {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const Decompressor = Reflect.get(globalThis, 'DecompressionStream') as
    typeof DecompressionStream | undefined;
  // Without a decompressor, the decoder says that the file is compressed.
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b || !Decompressor) return bytes;
  const reader = file.stream().pipeThrough(new Decompressor('gzip')).getReader();
  const chunks: BlobPart[] = [];
  for (let size = 0; size <= MAX_FILE_MIB * 2 ** 20;) {
    const { value } = await reader.read().catch((cause: unknown) => {
      throw new Error('its gzip data is damaged or cut short', { cause });
    });
    if (!value) return new Uint8Array(await new Blob(chunks).arrayBuffer());
    chunks.push(value);
    size += value.length;
  }
  await reader.cancel();
  throw new Error(`decompressed, it is larger than the limit of ${MAX_FILE_MIB} MiB`);
}

/** Reads a HAR file, a report or exported events. Rejects with a message that names the file and the cause. */
export async function readFile(file: File): Promise<ImportedFile> {
  const remarks: string[] = [];
  try {
    if (file.size > MAX_FILE_MIB * 2 ** 20)
      throw new Error(`it is larger than the limit of ${MAX_FILE_MIB} MiB`);
    const { text, brokenEncoding } = decodeJsonText(await bytesOf(file));
    if (brokenEncoding) remarks.push(`Some bytes are not ${brokenEncoding} and show as \ufffd`);
    const content = parse(text);
    const items = eventsOf(content, remarks);
    const events = items.filter(isObject).map(checkedEvent);
    if (events.length < items.length)
      remarks.push(`Items left out as not events: ${items.length - events.length}`);
    if (events.some(({ timestamp }) => /^\d{10}(\.|$)/.test(`${timestamp}`)))
      remarks.push('Its times are wrong: they look like seconds, and must be epoch milliseconds');
    const replayable = new Set(events.filter(({ http }) => http && isReplayable(http)));
    return { name: file.name, events, replayable, remarks, details: detailsOf(content), planReplay };
  } catch (error) {
    throw new Error(`Cannot import ${file.name}: ${(error as Error).message}.`, { cause: error });
  }
}

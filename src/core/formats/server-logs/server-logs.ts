import type { EventDraft, Header, ServerDetails } from '../../log/event.js';
import { DEBUG, ERR, INFO, WARN } from '../../log/priorities.js';
import { cutText, toText } from '../../log/text.js';
import { decodeChromeLogger } from './chrome-logger.js';
import { invalidLine, type ServerLine } from './server-line.js';
import { isObject } from '../../json/untrusted-json.js';
import { decodeServerTiming } from './server-timing.js';
import { decodeWildfire } from './wildfire.js';
import { withoutUndefined } from '../../json/without-undefined.js';

/** For each protocol in one response, so that a chatty server cannot flush the record. */
const MAX_LINES = 1000;
/** More than any browser accepts in one response. */
const MAX_HEADER_CHARACTERS = 1024 * 1024;
/** Of a structured value in the message; `server.value` has all of it. */
const MAX_SUMMARY_LENGTH = 500;

const DECODERS: [ServerDetails['protocol'], (headers: Header[]) => Iterable<ServerLine>][] = [
  ['wildfire', decodeWildfire],
  ['chromelogger', decodeChromeLogger],
  ['server-timing', decodeServerTiming],
];

const PRIORITIES: Partial<Record<ServerLine['type'], number>> = {
  info: INFO,
  table: INFO,
  warn: WARN,
  invalid: WARN,
  error: ERR,
  exception: ERR,
};

/** The lines that a server logged into these response headers. It never throws: a bad message becomes an `invalid` line. */
export function decodeServerLogs(headers: Header[]): EventDraft[] {
  let characters = 0;
  const read = headers.filter(([, value]) => {
    characters += value.length;
    return characters <= MAX_HEADER_CHARACTERS;
  });
  const drafts = DECODERS.flatMap(([protocol, decode]) =>
    takeLines(decode(read)).map((line) => toDraft(protocol, line)),
  );
  if (read.length < headers.length) {
    drafts.push(toDraft('wildfire', invalidLine('Response headers past the first MiB were not decoded')));
  }
  return drafts;
}

function takeLines(source: Iterable<ServerLine>): ServerLine[] {
  const lines: ServerLine[] = [];
  try {
    for (const line of source) {
      if (lines.length === MAX_LINES)
        return [...lines, invalidLine(`Lines past the first ${MAX_LINES} were left out`)];
      lines.push(line);
    }
  } catch (error) {
    // An engine may give up on a huge match; the lines before it still stand.
    lines.push(invalidLine(`The remaining lines could not be decoded (${(error as Error).name})`));
  }
  return lines;
}

function toDraft(protocol: ServerDetails['protocol'], { text, ...line }: ServerLine): EventDraft {
  return {
    source: 'server',
    priority: PRIORITIES[line.type] ?? DEBUG,
    message: [line.label, text ?? summarize(line)].filter(Boolean).join(': '),
    server: withoutUndefined({ protocol, ...line }),
  };
}

function summarize({ type, value }: ServerLine): string {
  if (value === undefined || typeof value === 'string') return value ?? '';
  if (type === 'table' && Array.isArray(value)) {
    return value.length === 2 ? '1 row' : `${Math.max(value.length - 1, 0)} rows`;
  }
  // Monolog and our own middleware wrap a message that has context.
  if (isObject(value) && typeof value.message === 'string' && (value.context || value.extra)) {
    const rest = [value.context, value.extra].filter(Boolean).map(toText).join(' ');
    return `${value.message} ${cutText(rest, MAX_SUMMARY_LENGTH)}`;
  }
  return cutText(toText(value), MAX_SUMMARY_LENGTH);
}

// What only a failure's page adds to a timeline.
import { ExactNumber, ExactObject, parseExactJson, type ExactJson } from '../../json/exact-json.js';
import type { Body, LogEvent } from '../../log/event.js';
import { endOf } from '../../log/order.js';
import { cutText } from '../../log/text.js';
import { textOfBody } from '../../replay/parsed-request.js';
import type { TimelineEntry } from './timeline.js';

const MAX_BODY_LENGTH = 20_000;
const MAX_STRING_LENGTH = 300;
const MAX_HEADERS = 40;
const MAX_HEADER_LENGTH = 300;
/** A longer body is not parsed, since so little of it would show. */
const MAX_FORMATTED_LENGTH = 256 * 1024;

/** Indents JSON and cuts its long strings. It stops soon after the length that is shown. */
function formatJson(root: ExactJson): string {
  let text = '';

  function writeMembers(
    members: [label: string, value: ExactJson][],
    brackets: string,
    indent: string,
  ): void {
    text += brackets[0];
    let separator = '';
    for (const [label, value] of members) {
      if (text.length > MAX_BODY_LENGTH) return;
      text += `${separator}\n${indent}  ${label}`;
      write(value, `${indent}  `);
      separator = ',';
    }
    text += `${members.length ? `\n${indent}` : ''}${brackets[1]}`;
  }

  function write(value: ExactJson, indent: string): void {
    if (value instanceof ExactNumber) text += value.text;
    else if (value instanceof ExactObject)
      writeMembers(
        value.members.map(([name, member]) => [`${JSON.stringify(name)}: `, member]),
        '{}',
        indent,
      );
    else if (Array.isArray(value))
      writeMembers(
        value.map((item) => ['', item]),
        '[]',
        indent,
      );
    else text += JSON.stringify(typeof value === 'string' ? cutText(value, MAX_STRING_LENGTH) : value);
  }
  write(root, '');
  return text;
}

function shownBody(body?: Body): string | undefined {
  const text = textOfBody(body);
  const mayBeJson = text.length <= MAX_FORMATTED_LENGTH && /^\s*[[{]/.test(text);
  const { value, fault } = mayBeJson ? parseExactJson(text) : {};
  return cutText(value && !fault ? formatJson(value) : text, MAX_BODY_LENGTH) || undefined;
}

/** Adds a request's bodies and response headers, and says which logs are a socket's. */
export function withDetails(entry: TimelineEntry, events: LogEvent[]): TimelineEntry {
  const { http, frame } = events.find(({ id }) => id === entry.eventId) ?? {};
  if (!http) return frame ? { ...entry, kind: 'socket' } : entry;
  const lines = http.responseHeaders.map(([name, value]) => cutText(`${name}: ${value}`, MAX_HEADER_LENGTH));
  return {
    ...entry,
    sent: shownBody(http.requestBody),
    received: shownBody(http.responseBody),
    headers: lines.slice(0, MAX_HEADERS).join('\n') || undefined,
  };
}

/** An XHR's handler can throw a moment before the request counts as over. */
const HANDLER_SLACK_MS = 20;

/**
 * A request's row stands where it began. If the user acted before it was over, as in a race, a second row shows where
 * it ended. `end` is the time of the failure.
 */
export function withLateResponses(
  entries: TimelineEntry[],
  events: LogEvent[],
  end: number,
): TimelineEntry[] {
  const steps = entries.filter(({ kind }) => kind === 'step');
  const requests = new Map(
    events.filter(({ http }) => http && http.outcome !== 'pending').map((event) => [event.id, event]),
  );
  const responses = entries.flatMap((entry): TimelineEntry | [] => {
    const request = requests.get(entry.eventId ?? '');
    if (!request || endOf(request) > end + HANDLER_SLACK_MS) return [];
    const at = Math.min(endOf(request), end);
    return steps.some((step) => step.at > entry.at && step.at < at) ? { ...entry, kind: 'response', at } : [];
  });
  // Of two rows of the same moment, the response comes first.
  return [...responses, ...entries].sort((a, b) => a.at - b.at);
}

import { codeSpan, MAX_TEXT_LENGTH } from './code-span.js';
import type { Suspect } from '../explanation/responses.js';
import { causesOf, findSuspect } from '../explanation/suspect-response.js';
import { secondsText, timelineOf } from '../explanation/timeline.js';
import type { LogEvent, StackFrame } from '../../log/event.js';
import { WARN } from '../../log/priorities.js';
import type { Report } from '../../log/report.js';
import { toText } from '../../log/text.js';
import { textOfBody } from '../../replay/parsed-request.js';
import type { Step } from '../../replay/steps.js';
import { failureContextOf, type FailureChoice } from '../../replay/failure-context.js';

const MAX_FRAMES = 10;
const MAX_STEPS = 50;
const MAX_REQUESTS = 20;
const MAX_ENTRIES = 30;
/** An id with other characters could be interpreted by a shell. */
const PLAIN_ID = /^\w[\w-]{0,63}$/;

/** A report or, without an id, a record that was never sent. */
export type Summarized = Pick<Report, 'events'> & Partial<Report>;

const section = (title: string, lines: string[]) => (lines.length ? [`## ${title}`, lines.join('\n')] : []);

function factLines({ timestamp, url, release, user, note, userAgent, environment }: Summarized): string[] {
  const { viewport, languages, timeZone } = environment ?? {};
  const time = new Date(timestamp ?? NaN);
  return Object.entries({
    Time: Number.isNaN(time.getTime()) ? undefined : time.toISOString(),
    Note: note,
    Page: url,
    Release: release,
    User: user === undefined ? undefined : toText(user),
    Browser: userAgent,
    Viewport: viewport && `${viewport.width} × ${viewport.height}`,
    Languages: languages?.join(', '),
    'Time zone': timeZone,
  }).flatMap(([name, value]) => (value ? `- ${name}: ${codeSpan(value)}` : []));
}

function stackLines(frames: StackFrame[] = []): string[] {
  const stack = frames.slice(0, MAX_FRAMES).map((frame) => {
    const place = [frame.file, frame.line, frame.column].filter(Boolean).join(':');
    return `- ${codeSpan(`${frame.function ?? ''} ${place}`.trim())}`;
  });
  return stack.length ? ['', ...stack] : [];
}

function failureLines({ message, error, http }: LogEvent): string[] {
  const causes = causesOf(error).flatMap((cause) => [
    '',
    `Caused by ${codeSpan(`${cause.name}: ${cause.message}`)}`,
    ...stackLines(cause.frames),
  ]);
  return [codeSpan(message), ...stackLines(error?.frames ?? http?.caller?.frames), ...causes];
}

const excerptOf = ({ lines }: Suspect) => lines.map((line) => line.trim()).join(' ');

function suspectLines(suspect: Suspect): string[] {
  const { request, reason, path, lines } = suspect;
  return Object.entries({
    Response: request,
    Why: reason,
    At: path,
    Body: lines.length ? excerptOf(suspect) : '',
  }).flatMap(([name, text]) => (text ? `- ${name}: ${codeSpan(text)}` : []));
}

function timelineLines(events: LogEvent[], end: number): string[] {
  return timelineOf(events)
    .filter(({ at }) => at <= end)
    .slice(-MAX_ENTRIES)
    .map(({ at, kind, label }) => `- ${secondsText(at - end)}, ${kind}: ${codeSpan(label)}`);
}

function stepLines(steps: Step[]): string[] {
  const lines = steps.map(({ label }, index) => `${index + 1}. ${codeSpan(label)}`);
  if (lines.length <= MAX_STEPS) return lines;
  return [`The last ${MAX_STEPS} of ${lines.length}:`, '', ...lines.slice(-MAX_STEPS)];
}

/**
 * Lists the latest requests and the latest failed ones. Bodies are shown for the failed ones and for the last
 * request.
 */
function requestLines(events: LogEvent[], suspect?: Suspect): string[] {
  const requests = events.filter(({ http }) => http);
  const failed = requests.filter(({ priority }) => priority <= WARN).slice(-MAX_REQUESTS);
  const withBodies = new Set([...failed, ...requests.slice(-1)]);
  const listed = new Set([...failed, ...requests.slice(-MAX_REQUESTS)]);
  return requests
    .filter((event) => listed.has(event))
    .map((event) => {
      const http = withBodies.has(event) ? event.http : undefined;
      const [sent, response] = [textOfBody(http?.requestBody), textOfBody(http?.responseBody)];
      // A long body is cut around the suspect value, and not at its start.
      const isCut = event.id === suspect?.eventId && suspect.path && response.length > MAX_TEXT_LENGTH;
      const shown = isCut ? `… ${excerptOf(suspect)} …` : response;
      const line = `- ${codeSpan(event.message)}${shown && `: ${codeSpan(shown)}`}`;
      return sent ? `${line}\n  - Sent: ${codeSpan(sent)}` : line;
    });
}

function commandLines(id: string): string[] {
  const report = PLAIN_ID.test(id) ? `${id} --data FOLDER` : 'report.json';
  return ['```sh', `npx glowbug reproduce ${report} --url ORIGIN`, '```'];
}

/** A report as text for a bug tracker or a coding assistant. `sourceLine` is the line that threw, if known. */
export function toMarkdown(report: Summarized, choice?: FailureChoice, sourceLine?: string): string {
  const { id } = report;
  const { events, steps, failures, end } = failureContextOf(report, choice);
  const [failure] = failures;
  const suspect = failure && findSuspect(failure, events, sourceLine);
  const blocks = [
    id ? `# Report ${codeSpan(id)}` : '# Glowbug record',
    factLines(report).join('\n'),
    ...section('Failure', failures.slice(0, 1).flatMap(failureLines)),
    ...section('Likely cause (a guess)', suspect ? suspectLines(suspect) : []),
    ...section('Steps', stepLines(steps)),
    ...section('Requests', requestLines(events, suspect)),
    ...section('Timeline', timelineLines(events, end)),
    ...section('Reproduce', id ? commandLines(id) : []),
  ];
  return `${blocks.filter(Boolean).join('\n\n')}\n`;
}

import { WARN } from '../log/priorities.js';
import type { Report } from '../log/report.js';
import { cutText, toText } from '../log/text.js';
import { textOfBody } from '../replay/call.js';
import { plainText } from './plain-text.js';
import { planOf } from './scenario.js';

const MAX_TEXT_LENGTH = 500;
const MAX_FRAMES = 10;
const MAX_REQUESTS = 20;

/** Recorded text, as a code span that it cannot end. */
function code(given: string): string {
  const text = plainText(cutText(given, MAX_TEXT_LENGTH));
  const fence = '`'.repeat(Math.max(0, ...(text.match(/`+/g) ?? []).map((run) => run.length)) + 1);
  return fence.length > 1 ? `${fence} ${text} ${fence}` : `\`${text || ' '}\``;
}

const section = (title: string, lines: string[]) => (lines.length ? [`## ${title}`, lines.join('\n')] : []);

/** A report as text for an issue. */
export function toMarkdown(report: Report): string {
  const { scenario, steps } = planOf(report);
  const { id, timestamp, url, release, user, note, userAgent, environment, events } = report;
  const { viewport, languages, timeZone } = environment ?? {};
  const facts = Object.entries({
    Time: new Date(timestamp).toISOString(),
    Note: note,
    Page: url,
    Release: release,
    User: user === undefined ? undefined : toText(user),
    Browser: userAgent,
    Viewport: viewport && `${viewport.width} × ${viewport.height}`,
    Languages: languages?.join(', '),
    'Time zone': timeZone,
  }).flatMap(([name, value]) => (value ? `- ${name}: ${code(value)}` : []));

  const { failure } = scenario;
  const frames = events.findLast(({ message }) => message === failure?.message)?.error?.frames ?? [];
  const stack = frames
    .slice(0, MAX_FRAMES)
    .map(
      ({ function: name = '', file, line, column }) =>
        `- ${code(`${name} ${file}:${line}:${column}`.trim())}`,
    );
  const troubled = events.filter(({ http, priority }) => http && priority <= WARN);
  const latest = events.filter(({ http }) => http).slice(-MAX_REQUESTS);
  const requests = events
    .filter((event) => latest.includes(event) || troubled.slice(-MAX_REQUESTS).includes(event))
    .map((event) => {
      const answer =
        troubled.includes(event) || event === latest.at(-1) ? textOfBody(event.http?.responseBody) : '';
      return `- ${code(event.message)}${answer && `: ${code(answer)}`}`;
    });

  const blocks = [
    `# Report ${code(id)}`,
    facts.join('\n'),
    ...section('Failure', failure ? [code(failure.message), ...(stack.length ? ['', ...stack] : [])] : []),
    ...section(
      'Steps',
      steps.map(({ label }, index) => `${index + 1}. ${code(label)}`),
    ),
    ...section('Requests', requests),
  ];
  return `${blocks.join('\n\n')}\n`;
}

import type { Occurrence } from '../../src/core/formats/collector-api.js';
import { causesOf } from '../../src/core/formats/explanation/suspect-response.js';
import type { HttpDetails, StackFrame } from '../../src/core/log/event.js';
import { cutText } from '../../src/core/log/text.js';
import { textOfBody } from '../../src/core/replay/parsed-request.js';
import { browserName } from './browser-name.js';
import { CopyButton } from './buttons.js';
import { Source } from './excerpt.js';
import { SuspectResponse, Timeline } from './explanation.js';
import { Facts } from './facts.js';
import { address } from './loading.js';
import { commandForPage } from './reproduce-command.js';
import { linkTo } from './routes.js';
import { Ago } from './time.js';

const MAX_FRAMES = 10;
const MAX_BODY_LENGTH = 1000;

function Stack({ frames }: { frames: StackFrame[] }) {
  return (
    <ol class="stack mono" aria-label="Stack">
      {frames.slice(0, MAX_FRAMES).map(({ function: name, file, line, column }, index) => (
        <li key={index}>
          {name || '(anonymous)'} <span>{[file, line, column].filter(Boolean).join(':')}</span>
        </li>
      ))}
    </ol>
  );
}

function FailedRequest({
  method,
  url,
  status,
  outcome,
  failure,
  duration,
  requestBody,
  responseBody,
}: HttpDetails) {
  const bodies = Object.entries({ Request: textOfBody(requestBody), Response: textOfBody(responseBody) });
  return (
    <figure>
      <figcaption>
        {method} {cutText(url, MAX_BODY_LENGTH)} → {outcome === 'complete' ? status : (failure ?? outcome)},
        after {Math.round(duration)} ms
      </figcaption>
      {bodies
        .filter(([, text]) => text)
        .map(([name, text]) => (
          <pre key={name} class="body">
            <span>{name}</span>
            {cutText(text, MAX_BODY_LENGTH)}
          </pre>
        ))}
    </figure>
  );
}

/** The first questions about a failure: who met it, where in the code, after doing what, and how to see it again. */
export function LatestOccurrence(occurrence: Occurrence) {
  const { report, event, excerpt, mapNotes, recordedStack, suspect } = occurrence;
  const frames = event.error?.frames ?? event.http?.caller?.frames ?? [];
  const command = commandForPage(event);
  return (
    <>
      <h2>Latest occurrence</h2>
      <Facts
        facts={{
          Report: <a href={linkTo('report', report.id)}>{report.id}</a>,
          Received: <Ago time={report.received} />,
          User: report.person,
          Release: report.release,
          Browser: browserName(report.userAgent) ?? report.browser,
          Page: report.url,
          Note: report.note,
        }}
      />
      {event.http && <FailedRequest {...event.http} />}
      <Source excerpt={excerpt} mapNotes={mapNotes} />
      {frames.length > 0 && <Stack frames={frames} />}
      {recordedStack && (
        <details class="recorded">
          <summary>Stack as the browser gave it</summary>
          <pre>{recordedStack}</pre>
        </details>
      )}
      {causesOf(event.error).map((cause, index) => (
        <div key={index}>
          <p class="mono caused">
            Caused by {cause.name}: {cutText(cause.message, MAX_BODY_LENGTH)}
          </p>
          {cause.frames && <Stack frames={cause.frames} />}
        </div>
      ))}
      {suspect && <SuspectResponse suspect={suspect} reportId={report.id} />}
      <Timeline {...occurrence} />
      <h2>Reproduce it</h2>
      <div class="command">
        <code>{command}</code>
        <CopyButton label="Copy" text={command} />
      </div>
      <p>
        Change <code>--url</code> to where your app runs, and set <code>GLOWBUG_TOKEN</code> if this collector
        has a token.{' '}
        <a
          href={address('download/test', { id: report.id, event: event.id })}
          download=""
          title="It fails until the bug is fixed"
        >
          Download Playwright test
        </a>
      </p>
    </>
  );
}

import type { Occurrence } from '../../src/core/formats/collector-api.js';
import type { Suspect } from '../../src/core/formats/explanation/suspect-response.js';
import type { TimelineEntry } from '../../src/core/formats/explanation/timeline.js';
import { linkTo } from './routes.js';

export const linkToEvent = (reportId: string, event = ''): string => linkTo('report', reportId, { event });

export function SuspectResponse({ suspect, reportId }: { suspect: Suspect; reportId: string }) {
  const { eventId, request, reason, path, lines, marked } = suspect;
  return (
    <section class="suspect" aria-label="Likely cause">
      <h2>
        Likely cause <span class="badge">a guess</span>
      </h2>
      <p>{reason}</p>
      <figure>
        <figcaption>
          <a href={linkToEvent(reportId, eventId)}>{request}</a>
          {path && ` at ${path}`}
        </figcaption>
        <pre>
          {lines.map((line, index) => (
            <div key={index}>{index === marked ? <mark>{line}</mark> : line}</div>
          ))}
        </pre>
      </figure>
    </section>
  );
}

function Entry({ entry, reportId }: { entry: TimelineEntry; reportId: string }) {
  const { label, sent, received, eventId } = entry;
  if (!sent && !received) return <div>{label}</div>;
  return (
    <details>
      <summary>{label}</summary>
      {sent && <pre>Sent: {sent}</pre>}
      {received && <pre>{received}</pre>}
      <a href={linkToEvent(reportId, eventId)}>Show it in the report</a>
    </details>
  );
}

export function Timeline({ timeline, earlierEntries, event, report }: Occurrence) {
  return (
    <>
      <h2>Timeline</h2>
      {earlierEntries > 0 && (
        <p class="detail">
          {earlierEntries} more, from earlier, are in <a href={linkTo('report', report.id)}>the report</a>.
        </p>
      )}
      <ol class="timeline mono" aria-label="Timeline">
        {timeline.map((entry, index) => (
          <li key={index} class={`${entry.kind} ${entry.isProblem ? 'failed' : ''}`}>
            <span>{((entry.at - event.timestamp) / 1000).toFixed(1)} s</span>
            <span>{entry.kind}</span>
            <Entry entry={entry} reportId={report.id} />
          </li>
        ))}
      </ol>
    </>
  );
}

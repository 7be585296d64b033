import { useState } from 'preact/hooks';
import type { Occurrence } from '../../src/core/formats/collector-api.js';
import { FRESH_MS, type Suspect } from '../../src/core/formats/explanation/responses.js';
import { secondsText, type TimelineEntry } from '../../src/core/formats/explanation/timeline.js';
import { linkTo } from './routes.js';

/** The rows nearest to the failure matter most, and must not be pushed off the screen. */
const FIRST_SHOWN = 10;

const isExchange = ({ kind }: TimelineEntry) => kind === 'request' || kind === 'response';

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

function Entry({
  entry,
  report,
  isOpen,
}: Pick<Occurrence, 'report'> & { entry: TimelineEntry; isOpen: boolean }) {
  const { sent, received, headers, eventId } = entry;
  if (!isExchange(entry)) return <div>{entry.label}</div>;
  return (
    <details open={isOpen}>
      <summary>{entry.label.replaceAll(` ${report.site}/`, ' /')}</summary>
      {received && <pre tabIndex={0}>Received: {received}</pre>}
      {headers && (
        <pre tabIndex={0} class="headers">
          Response headers:{'\n'}
          {headers}
        </pre>
      )}
      {sent && <pre tabIndex={0}>Sent: {sent}</pre>}
      <a href={linkToEvent(report.id, eventId)}>Show it in the report</a>
    </details>
  );
}

export function Timeline({ timeline, earlierEntries, event, report, suspect }: Occurrence) {
  const [isWhole, setWhole] = useState(false);
  const lastStep = timeline.filter(({ kind }) => kind === 'step').pop();
  const shown = timeline.filter(
    (entry, index) => isWhole || entry === lastStep || index >= timeline.length - FIRST_SHOWN,
  );
  const folded = timeline.length - shown.length;
  // With no guess to show, the response that had just come is the best lead, unless the user has acted since.
  const last = timeline.filter(isExchange).pop();
  const isFresh = last && event.timestamp - last.at <= FRESH_MS && last.at >= (lastStep?.at ?? 0);
  const lead = !suspect && !event.http && isFresh ? last : undefined;
  return (
    <>
      <h2>Timeline</h2>
      {folded > 0 && (
        <p class="detail">
          <button type="button" onClick={() => setWhole(true)}>
            Show {folded} earlier
          </button>
        </p>
      )}
      {!folded && earlierEntries > 0 && (
        <p class="detail">
          {earlierEntries} more, from earlier, are in <a href={linkTo('report', report.id)}>the report</a>.
        </p>
      )}
      <ol class="timeline mono" aria-label="Timeline">
        {shown.map((entry) => (
          <li key={timeline.indexOf(entry)} class={`${entry.kind} ${entry.isProblem ? 'failed' : ''}`}>
            <span>{secondsText(entry.at - event.timestamp)}</span>
            <span>{entry.kind}</span>
            <Entry entry={entry} report={report} isOpen={entry === lead} />
          </li>
        ))}
      </ol>
    </>
  );
}

import { useEffect, useRef } from 'preact/hooks';
import type { LogEvent } from '../../src/log/event.js';
import type { Environment } from '../../src/log/report.js';
import { toText } from '../../src/log/text.js';
import type { ReportView, SourceExcerpt } from '../../src/collector/views.js';
import { mountViewer } from '../dock/viewer.js';
import { address, Status, useJson } from './loading.js';
import { headline } from './report-list.js';

function Viewer({ events }: { events: LogEvent[] }) {
  const container = useRef<HTMLDivElement>(null);
  useEffect(() => mountViewer(container.current!, events), [events]);
  return (
    <div class="viewer">
      <div ref={container} />
    </div>
  );
}

function Excerpt({ file, line, firstLine, lines }: SourceExcerpt) {
  return (
    <figure>
      <figcaption>
        {file}:{line}
      </figcaption>
      <pre>
        {lines.map((text, index) => (
          <div class={firstLine + index === line ? 'thrown' : ''}>
            <span>{firstLine + index}</span>
            {text}
          </div>
        ))}
      </pre>
    </figure>
  );
}

function describeEnvironment({ viewport, touch, languages, timeZone, online }: Environment): string {
  const size = viewport && `${viewport.width} × ${viewport.height}`;
  return [size, touch && 'touch', languages[0], timeZone, !online && 'offline'].filter(Boolean).join(', ');
}

function factsOf(report: ReportView): [string, string][] {
  const { events, earlierEvents, truncated } = report;
  const counts = [
    `${events.length}`,
    earlierEvents > 0 && `${earlierEvents} of them from earlier reports of this tab`,
    truncated && 'the oldest left out for size',
  ];
  const facts = {
    Id: report.id,
    Received: new Date(report.received).toLocaleString(),
    Release: report.release,
    User: report.user === undefined ? undefined : toText(report.user),
    Events: counts.filter(Boolean).join(', '),
    Page: report.url,
    Browser: report.userAgent,
    Device: report.environment && describeEnvironment(report.environment),
    Note: report.title && report.note,
  };
  return Object.entries(facts).filter((fact): fact is [string, string] => !!fact[1]);
}

export function Report({ id }: { id: string }) {
  const loaded = useJson<ReportView>(address('api/report', { id }));
  const report = loaded.value;
  if (!report) return <Status loaded={loaded} />;
  return (
    <>
      <div class="heading">
        <h1 class="title">{headline(report)}</h1>
        <div class="actions">
          <a href={address('download/har', { id })} download="">
            Download HAR
          </a>
          <a
            href={address('download/report', { id })}
            download=""
            title="For glowbug reproduce, or to import into the overlay on your own page"
          >
            Download to replay
          </a>
          <a href={address('download/test', { id })} download="" title="It fails until the bug is fixed">
            Download Playwright test
          </a>
        </div>
      </div>
      <dl>
        {factsOf(report).map(([name, value]) => (
          <div>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ))}
      </dl>
      {report.excerpt && <Excerpt {...report.excerpt} />}
      <Viewer events={report.events} />
    </>
  );
}

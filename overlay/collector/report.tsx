import { useEffect, useRef } from 'preact/hooks';
import type { Environment, ScreenRecording } from '../../src/core/log/report.js';
import { toText } from '../../src/core/log/text.js';
import type { ReportDetails, ReportView } from '../../src/core/formats/collector-api.js';
import { mountViewer } from '../app/viewer.js';
import { browserName } from './browser-name.js';
import { CopyButton } from './buttons.js';
import { DeleteButtons } from './deletion.js';
import { Source } from './excerpt.js';
import { Facts } from './facts.js';
import { address, Status, useJson } from './loading.js';
import { headline } from './report-list.js';
import { withCommandForPage } from './reproduce-command.js';
import { linkTo } from './routes.js';
import { FRAME_URL } from './screen.js';

function Viewer({ report, eventId }: { report: ReportView; eventId?: string }) {
  const container = useRef<HTMLDivElement>(null);
  const { id, events, hasScreen } = report;
  const loaded = useJson<ScreenRecording>(hasScreen ? address('api/screen', { id }) : undefined);
  useEffect(() => {
    if (hasScreen && !loaded.value && !loaded.error) return;
    const screen = loaded.value && { recording: loaded.value, frameUrl: FRAME_URL };
    return mountViewer(container.current!, events, { eventId, screen });
  }, [events, eventId, loaded]);
  return (
    <div class={hasScreen ? 'viewer screen' : 'viewer'}>
      <div ref={container} />
    </div>
  );
}

function describeEnvironment({ viewport, touch, languages, timeZone, online }: Environment): string {
  const size = viewport && `${viewport.width} × ${viewport.height}`;
  return [size, touch && 'touch', languages[0], timeZone, !online && 'offline'].filter(Boolean).join(', ');
}

function factsOf(report: ReportView): Record<string, string | undefined> {
  const { events, earlierEvents, truncated } = report;
  const counts = [
    `${events.length}`,
    earlierEvents > 0 && `${earlierEvents} of them from earlier reports of this tab`,
    truncated && 'the oldest left out for size',
  ];
  return {
    Id: report.id,
    Received: new Date(report.received).toLocaleString(),
    Release: report.release,
    User: report.user === undefined ? undefined : toText(report.user),
    Events: counts.filter(Boolean).join(', '),
    Page: report.url,
    Browser: browserName(report.userAgent),
    'User agent': report.userAgent,
    Device: report.environment && describeEnvironment(report.environment),
    Note: report.title && report.note,
  };
}

function FailureLinks({ failures }: Pick<ReportDetails, 'failures'>) {
  return (
    <>
      {failures.map(({ id, title }) => (
        <div key={id}>
          <a href={linkTo('cause', id)}>{title || '(no message)'}</a>
        </div>
      ))}
    </>
  );
}

export function Report({ id, eventId }: { id: string; eventId?: string }) {
  const loaded = useJson<ReportDetails>(address('api/report', { id }));
  const report = loaded.value;
  const markdown = useJson<{ markdown: string }>(address('api/markdown', { id })).value?.markdown;
  if (!report) return <Status loaded={loaded} />;
  const { failures } = report;
  return (
    <>
      <div class="heading">
        <h1 class="title">{headline(report)}</h1>
        <div class="actions">
          {markdown && <CopyButton label="Copy as Markdown" text={withCommandForPage(markdown)} />}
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
      <Facts
        facts={{
          ...factsOf(report),
          [failures.length > 1 ? 'Failures' : 'Failure']: failures.length > 0 && (
            <FailureLinks failures={failures} />
          ),
        }}
      />
      <Source excerpt={report.excerpt} mapNotes={report.mapNotes} />
      <Viewer report={report} eventId={eventId} />
      <DeleteButtons id={report.id} user={report.person} />
    </>
  );
}

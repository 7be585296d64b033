import type { Occurrence, ReportDetails } from '../../src/core/formats/collector-api.js';
import { endOf } from '../../src/core/log/order.js';
import type { ScreenRecording } from '../../src/core/log/report.js';
import { LatePlayer } from '../panels/screen/screen-panel.js';
import { linkToEvent } from './explanation.js';
import { address, Status, useJson } from './loading.js';

/** The page's own policy forbids the inline styles of a recording. This one has a policy of its own. */
export const FRAME_URL = 'screen-frame';

export function FailureScreen({ report: { id }, event }: Occurrence) {
  const recording = useJson<ScreenRecording>(address('api/screen', { id }));
  const report = useJson<ReportDetails>(address('api/report', { id }));
  if (!recording.value || !report.value) return <Status loaded={recording.value ? report : recording} />;
  return (
    <div class="viewer screen">
      <LatePlayer
        recording={recording.value}
        events={report.value.events}
        at={endOf(event)}
        failureId={event.id}
        frameUrl={FRAME_URL}
        onOpen={({ eventId }) => location.assign(linkToEvent(id, eventId))}
      />
    </div>
  );
}

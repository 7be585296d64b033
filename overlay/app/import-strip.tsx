import { cutText } from '../../src/core/log/text.js';
import { recordingOf } from '../../src/core/replay/recording.js';
import { stepsOf } from '../../src/core/replay/steps.js';
import type { ImportedFile } from '../state/record/read-file.js';
import { createRule } from '../state/rules/rule.js';
import { notify, useOverlay, type LivePage } from '../state/overlay-context.js';
import { countOf } from '../platform/units.js';

const MAX_REMARKS_LENGTH = 1000;

/** Says that a file is on show in place of the page's own record. */
export function ImportStrip({ page: { rules }, file }: { page: LivePage; file: ImportedFile }) {
  const { view, timeline } = useOverlay();
  const leave = () => view.set({ imported: undefined, selected: undefined });

  function replay() {
    const { events } = timeline.store.state;
    const requests = recordingOf(events);
    if (!requests.length) return notify(view, `${file.name} has no request that can be replayed.`, true);
    for (const rule of rules.store.state.rules) if (rule.recording?.name === file.name) rules.remove(rule.id);
    const steps = stepsOf(events).map(({ label }) => label);
    rules.add(createRule({ action: 'replay', recording: { name: file.name, requests, steps } }));
    leave();
    // The rule lists the steps, and outlasts the reload that closes the file.
    if (steps.length) view.set({ panel: 'Rules' });
    const total = events.filter((event) => event.http).length;
    const next = rules.store.state.stored
      ? 'Reload, or repeat the steps.'
      : 'It is too large to survive a reload.';
    notify(view, `Replaying ${requests.length} of ${countOf(total, 'request')} from ${file.name}. ${next}`);
  }

  const remarks = cutText(file.remarks.join(' · '), MAX_REMARKS_LENGTH);
  return (
    <div class="bar strip">
      <span class="grow remarks" title={remarks}>
        <b>{file.name}</b> {remarks}
      </span>
      <button
        type="button"
        class="primary"
        title="Answer this page’s requests from the file"
        onClick={replay}
      >
        Replay
      </button>
      <button type="button" onClick={leave}>
        Close file
      </button>
    </div>
  );
}

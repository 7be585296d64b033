import { useState } from 'preact/hooks';
import { cutText } from '../../src/core/log/text.js';
import { withConsent } from '../state/consent.js';
import type { ImportedFile } from '../state/record/read-file.js';
import { createRule } from '../state/rules/rule.js';
import { notify, useOverlay, type LivePage } from '../state/overlay-context.js';
import { countOf } from '../platform/units.js';

const MAX_REMARKS_LENGTH = 1000;

/** Says that a file is on show in place of the page's own record. */
export function ImportStrip({ page: { rules }, file }: { page: LivePage; file: ImportedFile }) {
  const { view, timeline } = useOverlay();
  const leave = () => view.set({ imported: undefined, selected: undefined });

  const [question, setQuestion] = useState<{ file: ImportedFile; count: number }>();

  /** Anyone can make a report, so a response that may hold script is replayed only if the developer says so. */
  function replay(script?: 'trust' | 'block') {
    const { events } = timeline.store.state;
    const { requests, blocked, steps } = file.planReplay(events, { trust: script === 'trust' });
    if (blocked && !script) return setQuestion({ file, count: blocked });
    if (!requests.length) return notify(view, `${file.name} has no request that can be replayed.`, true);
    for (const rule of rules.store.state.rules) if (rule.recording?.name === file.name) rules.remove(rule.id);
    rules.add(createRule({ action: 'replay', recording: { name: file.name, requests, steps } }));
    leave();
    // The rule lists the steps, and outlasts the reload that closes the file.
    if (steps.length) view.set({ panel: 'Rules' });
    const total = events.filter((event) => event.http).length;
    const next = !rules.store.state.unstored.some(({ recording }) => recording?.name === file.name)
      ? 'Reload, or repeat the steps.'
      : 'It is too large to survive a reload.';
    notify(view, `Replaying ${requests.length} of ${countOf(total, 'request')} from ${file.name}. ${next}`);
  }

  if (question?.file === file) {
    return (
      <div class="bar strip" role="alert">
        <span class="grow">
          <b>{file.name}</b> has script in {countOf(question.count, 'response')}, which this page could run.
        </span>
        <button type="button" onClick={() => replay('trust')}>
          Trust and run it
        </button>
        <button type="button" class="primary" onClick={() => replay('block')}>
          Block those
        </button>
        <button type="button" onClick={() => setQuestion(undefined)}>
          Cancel
        </button>
      </div>
    );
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
        title="Give this page the responses in the file"
        onClick={() => withConsent(view, replay)}
      >
        Replay
      </button>
      <button type="button" onClick={leave}>
        Close file
      </button>
    </div>
  );
}

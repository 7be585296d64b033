import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { toRepeatable } from '../../../src/core/http/repeatable-request.js';
import type { HttpDetails } from '../../../src/core/log/event.js';
import { whyIncomplete } from '../../widgets/body/body-notes.js';
import { notify, useOverlay } from '../../state/overlay-context.js';
import { formatSize } from '../../platform/units.js';
import { TextField } from '../../widgets/fields.js';
import { fieldPart, maskedValues, toDraft, toFetchArguments } from './resend-draft.js';

export function ResendForm({ http, onDone }: { http: HttpDetails; onDone(): void }) {
  const { view } = useOverlay();
  const [original] = useState(() => toRepeatable(http));
  const [draft, setDraft] = useState(() => toDraft(original));
  const [answers, setAnswers] = useState<Record<string, string | File>>({});
  const [problem, setProblem] = useState(whyIncomplete(http.requestBody));
  const form = useRef<HTMLFormElement>(null);
  const masked = maskedValues(draft, original);
  const { body } = original;

  useLayoutEffect(() => form.current!.querySelector('input')!.focus(), []);

  const bind = (part: string) => ({
    value: draft[part]!,
    onChange: (value: string) => setDraft({ ...draft, [part]: value }),
  });

  function send(event: Event) {
    event.preventDefault();
    try {
      const call = toFetchArguments(draft, original, answers);
      // This throws now for what `fetch` would only reject, such as a GET with a body.
      new Request(...call);
      fetch(...call)
        .then((response) => {
          notify(view, `Sent. The answer was ${response.status}.`);
          // A large body is recorded only if it is read.
          return response.arrayBuffer();
        })
        .catch((error) => notify(view, `The request failed: ${String(error)}`, true));
      onDone();
    } catch (error) {
      setProblem((error as Error).message);
    }
  }

  return (
    <form ref={form} class="column" aria-label="Edit and resend" onSubmit={send}>
      <div class="scroll fields">
        {masked.map(({ id, label }) => (
          <TextField
            key={id}
            label={`Masked: ${label}`}
            placeholder="The real value"
            required
            value={(answers[id] as string | undefined) ?? ''}
            onChange={(value) => setAnswers({ ...answers, [id]: value })}
          />
        ))}
        {masked.length > 0 && <div class="break" />}
        <TextField label="Method" short required {...bind('method')} />
        <TextField label="URL" required {...bind('url')} />
        <div class="break" />
        <TextField label="Headers" rows={3} {...bind('headers')} />
        {'body' in draft && <TextField label="Body" rows={4} {...bind('body')} />}
        {body?.kind === 'bytes' && (
          <p class="hint">The binary body ({formatSize(body.size)}) goes as it was recorded.</p>
        )}
        {body?.kind === 'form' &&
          body.fields.map(([name, value], index) =>
            typeof value === 'string' ? (
              <TextField label={name} rows={1} {...bind(fieldPart(index))} />
            ) : (
              <label class="field tall">
                <span>
                  {name} (was {value.fileName})
                </span>
                <input
                  type="file"
                  required
                  onChange={(event) =>
                    setAnswers({ ...answers, [fieldPart(index)]: event.currentTarget.files![0]! })
                  }
                />
              </label>
            ),
          )}
      </div>
      {problem && (
        <p class="note error" role="alert">
          {problem}
        </p>
      )}
      <div class="bar plain foot">
        <button class="primary">Send</button>
        <button type="button" onClick={onDone}>
          Cancel
        </button>
      </div>
    </form>
  );
}

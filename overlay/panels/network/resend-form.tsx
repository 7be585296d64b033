import { Fragment } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { toRepeatable } from '../../../src/core/http/repeatable-request.js';
import type { HttpDetails } from '../../../src/core/log/event.js';
import { whyIncomplete } from '../../widgets/body/body-notes.js';
import { useOverlay } from '../../state/overlay-context.js';
import { resend } from './resend.js';
import { formatSize } from '../../platform/units.js';
import { TextField } from '../../widgets/fields.js';
import { useKeptState } from '../../state/kept-state.js';
import {
  fieldPart,
  JSON_NUMBER,
  maskedValues,
  toDraft,
  toFetchArguments,
  type EnteredValues,
} from './resend-draft.js';

const NOTHING_ENTERED: EnteredValues = {};

interface ResendFormProps {
  /** The request's key, under which the edits are kept until they are sent or cancelled. */
  id: string;
  http: HttpDetails;
  onDone(): void;
}

export function ResendForm({ id: requestId, http, onDone }: ResendFormProps) {
  const { view, page } = useOverlay();
  const [original] = useState(() => toRepeatable(http));
  const [unedited] = useState(() => ({
    draft: toDraft(original),
    entered: NOTHING_ENTERED,
    numberIds: [] as string[],
  }));
  const [edits, setEdits] = useKeptState(`resend ${requestId}`, unedited);
  const { draft, entered, numberIds } = edits;
  const [problem, setProblem] = useState(whyIncomplete(http.requestBody));
  const form = useRef<HTMLFormElement>(null);
  const masked = maskedValues(draft, original);
  const { body } = original;

  useLayoutEffect(() => form.current!.querySelector('input')!.focus(), []);

  const bind = (part: string) => ({
    value: draft[part]!,
    onChange: (value: string) => setEdits({ ...edits, draft: { ...draft, [part]: value } }),
  });
  const enter = (id: string, value: string | File) =>
    setEdits({ ...edits, entered: { ...entered, [id]: value } });

  function finish() {
    setEdits(undefined);
    onDone();
  }

  function send(event: Event) {
    event.preventDefault();
    try {
      const [url, init] = toFetchArguments(draft, original, entered, numberIds);
      resend(view, page!, url, init);
      finish();
    } catch (error) {
      setProblem((error as Error).message);
    }
  }

  return (
    <form ref={form} class="column" aria-label="Edit and resend" onSubmit={send}>
      <div class="scroll fields">
        {masked.map(({ id, label, mayBeNumber }) => {
          const value = (entered[id] as string | undefined) ?? '';
          const others = numberIds.filter((other) => other !== id);
          return (
            <Fragment key={id}>
              <TextField
                label={`Masked: ${label}`}
                placeholder="The real value"
                required
                secret
                value={value}
                onChange={(typed) => enter(id, typed)}
              />
              {mayBeNumber && JSON_NUMBER.test(value) && (
                <label class="check">
                  <input
                    type="checkbox"
                    checked={numberIds.includes(id)}
                    onChange={({ currentTarget }) =>
                      setEdits({ ...edits, numberIds: currentTarget.checked ? [...others, id] : others })
                    }
                  />
                  <span>Send as a number</span>
                </label>
              )}
            </Fragment>
          );
        })}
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
                  required={!entered[fieldPart(index)]}
                  onChange={(event) => enter(fieldPart(index), event.currentTarget.files![0]!)}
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
        <button type="button" onClick={finish}>
          Cancel
        </button>
      </div>
    </form>
  );
}

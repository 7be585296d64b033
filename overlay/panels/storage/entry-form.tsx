import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { cutText } from '../../../src/core/log/text.js';
import { useKeptState } from '../../state/kept-state.js';
import { removeEntry, saveEntry } from './undoable-changes.js';
import { withConsent } from '../../state/consent.js';
import { useOverlay } from '../../state/overlay-context.js';
import { TextField } from '../../widgets/fields.js';
import type { Area, Entry } from './areas.js';

const MAX_QUOTED_LENGTH = 100;

interface EntryFormProps {
  area: Area;
  /** Absent for a new one. */
  entry?: Entry;
  onDone(): void;
}

export function EntryForm({ area, entry, onDone }: EntryFormProps) {
  const { view } = useOverlay();
  const unedited = { name: entry?.name ?? '', value: entry?.value ?? '', seen: entry?.value };
  const [edits, setEdits] = useKeptState(
    `${view.state.storageTab} entry ${JSON.stringify(entry?.name)}`,
    unedited,
  );
  const { name, value, seen } = edits;
  const [problem, setProblem] = useState<string>();
  const form = useRef<HTMLFormElement>(null);
  useLayoutEffect(() => form.current!.querySelector<HTMLElement>(entry ? 'textarea' : 'input')!.focus(), []);

  function finish() {
    setEdits(undefined);
    onDone();
  }

  /** If the page has changed the entry since the form showed it, the first try only warns. */
  function save() {
    const namesakes = area.list().filter((other) => other.name === entry?.name);
    const current = namesakes.find((other) => other.value === seen) ?? namesakes[0];
    if (current?.value === seen) return saveEntry(view, area, { name, value }, current);
    setEdits({ ...edits, seen: current?.value });
    const happened = current
      ? `changed this entry to "${cutText(current.value, MAX_QUOTED_LENGTH)}"`
      : 'deleted this entry';
    throw new Error(`The page has ${happened} meanwhile. Press Save again to store your value anyway.`);
  }

  async function change(action: () => void | Promise<void>) {
    try {
      await action();
      finish();
    } catch (error) {
      setProblem((error as Error).message);
    }
  }

  function onSubmit(event: Event) {
    event.preventDefault();
    withConsent(view, () => change(save));
  }

  function onKeyDown(event: KeyboardEvent) {
    if (event.key !== 'Escape' || event.isComposing) return;
    event.preventDefault();
    onDone();
  }

  return (
    <form
      ref={form}
      class="column details entry-form"
      aria-label="Entry"
      onSubmit={onSubmit}
      onKeyDown={onKeyDown}
    >
      <div class="scroll fields">
        <TextField
          label="Name"
          required={!entry}
          value={name}
          onChange={(name) => setEdits({ ...edits, name })}
        />
        <div class="break" />
        <TextField label="Value" rows={6} value={value} onChange={(value) => setEdits({ ...edits, value })} />
      </div>
      {problem && (
        <p class="note error" role="alert">
          {problem}
        </p>
      )}
      <div class="bar foot">
        <button class="primary">Save</button>
        <button type="button" onClick={finish}>
          Cancel
        </button>
        <span class="grow" />
        {entry && (
          <button
            type="button"
            class="error"
            onClick={() => withConsent(view, () => change(() => removeEntry(view, area, entry)))}
          >
            Delete
          </button>
        )}
      </div>
    </form>
  );
}

import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { withConsent } from '../../state/consent.js';
import { useOverlay } from '../../state/overlay-context.js';
import { TextField } from '../../widgets/fields.js';
import type { Area, Entry } from './areas.js';

interface EntryFormProps {
  area: Area;
  /** Absent for a new one. */
  entry?: Entry;
  onDone(): void;
}

export function EntryForm({ area, entry, onDone }: EntryFormProps) {
  const { view } = useOverlay();
  const [name, setName] = useState(entry?.name ?? '');
  const [value, setValue] = useState(entry?.value ?? '');
  const [problem, setProblem] = useState<string>();
  const form = useRef<HTMLFormElement>(null);
  useLayoutEffect(() => form.current!.querySelector<HTMLElement>(entry ? 'textarea' : 'input')!.focus(), []);

  async function change(action: () => void | Promise<void>) {
    try {
      await action();
      onDone();
    } catch (error) {
      setProblem((error as Error).message);
    }
  }

  function onSubmit(event: Event) {
    event.preventDefault();
    withConsent(view, () => change(() => area.save({ name, value }, entry)));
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
        <TextField label="Name" required={!entry} value={name} onChange={setName} />
        <div class="break" />
        <TextField label="Value" rows={6} value={value} onChange={setValue} />
      </div>
      {problem && (
        <p class="note error" role="alert">
          {problem}
        </p>
      )}
      <div class="bar foot">
        <button class="primary">Save</button>
        <button type="button" onClick={onDone}>
          Cancel
        </button>
        <span class="grow" />
        {entry && (
          <button
            type="button"
            class="error"
            onClick={() => withConsent(view, () => change(() => area.remove(entry)))}
          >
            Delete
          </button>
        )}
      </div>
    </form>
  );
}

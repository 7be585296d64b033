import { useRef, useState } from 'preact/hooks';
import { copyByCommand } from '../state/clipboard.js';

const OUTCOME_MS = 2000;

interface ActionProps {
  label: string;
  /** May resolve to a word that the button shows for a moment. */
  action: () => Promise<string> | Promise<void>;
}

/** A button that says so when what it does fails. */
export function Action({ label, action }: ActionProps) {
  const [outcome, setOutcome] = useState('');
  const [error, setError] = useState('');
  const isRunning = useRef(false);
  async function run({ detail: clicks }: MouseEvent): Promise<void> {
    // By the second click of a double click, the button under the pointer may be the one that undoes the first.
    if (clicks > 1 || isRunning.current) return;
    isRunning.current = true;
    try {
      setError('');
      setOutcome((await action()) ?? '');
      setTimeout(() => setOutcome(''), OUTCOME_MS);
    } catch (failure) {
      setError((failure as Error).message);
    }
    isRunning.current = false;
  }
  return (
    <>
      <button aria-live="polite" onClick={(event) => void run(event)}>
        {outcome || label}
      </button>
      {error && (
        <span class="failed" role="alert">
          {error}
        </span>
      )}
    </>
  );
}

/** The text must be at hand: Safari lets a page copy only during the click. */
export function CopyButton({ label, text }: { label: string; text: string }) {
  async function copy(): Promise<string> {
    try {
      await navigator.clipboard.writeText(text);
    } catch (cause) {
      if (!copyByCommand(text)) throw new Error('The browser refused access to the clipboard.', { cause });
    }
    return 'Copied';
  }
  return <Action label={label} action={copy} />;
}

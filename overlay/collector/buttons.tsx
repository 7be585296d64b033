import { useState } from 'preact/hooks';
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
  async function run(): Promise<void> {
    try {
      setError('');
      setOutcome((await action()) ?? '');
      setTimeout(() => setOutcome(''), OUTCOME_MS);
    } catch (failure) {
      setError((failure as Error).message);
    }
  }
  return (
    <>
      <button aria-live="polite" onClick={() => void run()}>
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

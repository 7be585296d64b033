import { useState } from 'preact/hooks';
import { withConsent } from '../../state/consent.js';
import { useOverlay } from '../../state/overlay-context.js';
import type { Command } from '../../state/view-state.js';
import { VERBATIM } from '../../widgets/fields.js';
import { canEvaluate, evaluate } from './evaluate.js';

const MAX_HISTORY = 50;
/** Results hold on to the page's objects, so only this many are kept. */
const MAX_COMMANDS = 200;
const MAX_LINES = 6;

/** `onRun` gets the key of the new entry. */
export function CommandLine({ onRun }: { onRun(key: string): void }) {
  const { view } = useOverlay();
  const [draft, setDraft] = useState('');
  /** How many commands back the arrow keys have gone. */
  const [back, setBack] = useState(0);
  const [refused, setRefused] = useState(false);
  const { history } = view.state;
  const text = back ? history[history.length - back]! : draft;

  async function run() {
    if (!canEvaluate()) return setRefused(true);
    const command: Command = { key: `command-${Math.random()}`, timestamp: Date.now(), source: text };
    setDraft('');
    setBack(0);
    view.set({
      history: [...history.filter((line) => line !== text), text].slice(-MAX_HISTORY),
      commands: [...view.state.commands, command].slice(-MAX_COMMANDS),
    });
    onRun(command.key);
    const result = await evaluate(text, view.state.inspected);
    view.set({
      commands: view.state.commands.map((other) => (other === command ? { ...command, result } : other)),
    });
  }

  function onKeyDown(event: KeyboardEvent) {
    const { selectionStart } = event.target as HTMLTextAreaElement;
    if (event.isComposing || event.shiftKey) return;
    if (event.key === 'Enter') void (text.trim() && withConsent(view, run));
    else if (event.key === 'ArrowUp' && !text.slice(0, selectionStart).includes('\n'))
      setBack(Math.min(back + 1, history.length));
    else if (event.key === 'ArrowDown' && !text.includes('\n', selectionStart))
      setBack(Math.max(back - 1, 0));
    else return;
    event.preventDefault();
  }

  return (
    <>
      {refused && (
        <p class="note error" role="alert">
          Commands cannot run here: this page’s Content Security Policy forbids eval.
        </p>
      )}
      <div class="prompt">
        <textarea
          aria-label="Command line"
          placeholder="Run JavaScript in the page"
          enterkeyhint="go"
          rows={Math.min(text.split('\n').length, MAX_LINES)}
          value={text}
          onInput={(event) => {
            setDraft(event.currentTarget.value);
            setBack(0);
          }}
          onKeyDown={onKeyDown}
          {...VERBATIM}
        />
      </div>
    </>
  );
}

import { useState } from 'preact/hooks';
import { withConsent } from '../../state/consent.js';
import { inspectedElement, useOverlay } from '../../state/overlay-context.js';
import type { Command } from '../../state/view-state.js';
import { VERBATIM } from '../../widgets/fields.js';
import { useKeptState } from '../../state/kept-state.js';
import { attempt } from '../../../src/browser/platform/attempt.js';

const MAX_HISTORY = 50;
/** Results hold on to the page's objects, so only this many are kept. */
const MAX_COMMANDS = 200;
const MAX_LINES = 6;

let mayEvaluate: boolean | undefined;

/** The only way to know is to try. A refusal counts as a violation of the page's policy, so it tries only once. */
function canEvaluate(): boolean {
  mayEvaluate ??= !!attempt((): unknown => globalThis.eval('true'));
  return mayEvaluate;
}

/** The JavaScript parser is large, so it is downloaded for the first command. */
function evaluate(source: string, inspected: Element): Promise<Command['result']> {
  return import('./evaluate.js').then(
    (module) => module.evaluate(source, inspected),
    (error: unknown) => ({ value: `The command line could not be loaded: ${String(error)}`, thrown: true }),
  );
}

/** `onRun` gets the key of the new entry. */
export function CommandLine({ onRun }: { onRun(key: string): void }) {
  const { view } = useOverlay();
  const [draft, setDraft] = useKeptState('command', '');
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
    const result = await evaluate(text, inspectedElement(view));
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

import type { Dialog } from 'playwright-core';
import { ignore } from '../../core/log/ignore.js';
import type { RunState } from './run-state.js';

/** Returns the handler that closes each of the page's dialogs as the user did. */
export function createDialogHandler({
  scenario,
  options,
  timeline,
  findings,
  guesses,
}: RunState): (dialog: Dialog) => void {
  const answers = (scenario.windowEvents ?? []).filter((event) => event.action === 'dialog');

  function takeAnswer(): boolean | undefined {
    const { from, until } = timeline.position();
    const index = answers.findIndex(({ at }) => at >= from && at <= until);
    if (index < 0) return undefined;
    const { label, isAccepted } = answers.splice(index, 1)[0]!;
    findings.note('repeated', label);
    return isAccepted;
  }

  /** For a report of an older recorder, or a dialog that the user never saw. */
  function guessAnswer(message: string): boolean {
    if (scenario.cancelsDialogs) return false;
    findings.note('confirmed', message);
    // A test from an older release has no `guesses`, and keeps its verdict.
    if (!options.triesCancel && scenario.guesses && !scenario.isProven)
      findings.addDeviation({
        cause: `the answer to the dialog "${message}" is not in the report`,
        remedy: 'test',
      });
    return true;
  }

  function accepts(dialog: Dialog): boolean {
    if (dialog.type() === 'confirm') return takeAnswer() ?? guessAnswer(dialog.message());
    if (dialog.type() !== 'prompt') return true;
    const isAccepted = takeAnswer() ?? true;
    if (isAccepted && scenario.guesses) guesses.supplied('the answer to a prompt');
    return isAccepted;
  }

  return (dialog) => {
    (accepts(dialog) ? dialog.accept(dialog.defaultValue() || 'placeholder') : dialog.dismiss()).catch(
      ignore,
    );
  };
}

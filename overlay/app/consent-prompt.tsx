import { useLayoutEffect, useRef } from 'preact/hooks';
import { useOverlay } from '../state/overlay-context.js';

export function ConsentPrompt({ change }: { change: () => unknown }) {
  const { view } = useOverlay();
  const cancel = useRef<HTMLButtonElement>(null);
  // A second Enter, or a pasted line break, must not be taken for consent.
  useLayoutEffect(() => cancel.current!.focus(), []);

  function allow() {
    view.set({ allowsChanges: true, awaitingConsent: undefined });
    change();
  }

  return (
    <div class="bar strip consent" role="alertdialog" aria-label="Allow changes to this page?">
      <span class="grow">
        <b>Allow changes to this page?</b> Commands, rules and storage edits act as you. If someone has asked
        you to do this, it may be a scam that gives them your account.
      </span>
      <button type="button" onClick={allow}>
        Allow
      </button>
      <button
        ref={cancel}
        type="button"
        class="primary"
        onClick={() => view.set({ awaitingConsent: undefined })}
      >
        Cancel
      </button>
    </div>
  );
}

import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { useKeptState } from '../state/kept-state.js';
import { copyText } from '../state/clipboard.js';
import { notify, useOverlay, type LivePage } from '../state/overlay-context.js';
import { IconButton } from '../widgets/icon-button.js';
import { usePolling } from '../state/store.js';

/** Nothing announces a delivery, so the form asks. */
const RECHECK_MS = 1000;
const SLOW_MS = 2000;

function Receipt({ id, host }: { id: string; host: LivePage['host'] }) {
  usePolling(RECHECK_MS);
  const why = host.whyWaiting?.(id);
  return (
    <span role="status">
      Your report’s id is <b class="data">{id}</b>.{' '}
      {why && <span class="warn">It is waiting to be sent: {why}.</span>}
    </span>
  );
}

export function ReportForm({ page: { host }, onClose }: { page: LivePage; onClose(): void }) {
  const { view } = useOverlay();
  const [sending, setSending] = useState(false);
  const [isSlow, setSlow] = useState(false);
  const [note, setNote] = useKeptState('report note', '');
  const [id, setId] = useState<string>();
  const form = useRef<HTMLFormElement>(null);
  useLayoutEffect(() => form.current!.querySelector<HTMLElement>('input,button')!.focus(), [id]);

  async function send(event: Event) {
    event.preventDefault();
    if (sending) return;
    setSending(true);
    const timer = setTimeout(() => setSlow(true), SLOW_MS);
    try {
      setId(await host.report!(note.trim() || undefined));
      setNote(undefined);
    } catch (error) {
      notify(view, `The report was not sent: ${String(error)}`, true);
    }
    clearTimeout(timer);
    setSlow(false);
    setSending(false);
  }

  return (
    <form ref={form} class="bar strip" aria-label="Send report" onSubmit={(event) => void send(event)}>
      {!host.report ? (
        <span class="grow">Reports are off. Set data-upload or upload.url.</span>
      ) : id ? (
        <>
          <Receipt id={id} host={host} />
          <IconButton icon="copy" label="Copy id" onClick={() => void copyText(view, id)} />
          <span class="grow" />
        </>
      ) : isSlow ? (
        <span class="grow warn" role="status">
          The collector has not responded yet. Glowbug keeps trying, even if you close this.
        </span>
      ) : (
        <>
          <input
            class="grow"
            aria-label="Note"
            placeholder="What went wrong? (optional)"
            value={note}
            onInput={(event) => setNote(event.currentTarget.value)}
          />
          <button class="primary">{sending ? 'Sending…' : 'Send'}</button>
        </>
      )}
      <IconButton icon="close" label="Close report form" onClick={onClose} />
    </form>
  );
}

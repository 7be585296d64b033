import { useEffect } from 'preact/hooks';
import { useOverlay } from '../state/overlay-context.js';
import { IconButton } from './icon-button.js';

/** An error stays until it is dismissed or replaced. */
const NOTICE_MS = 6000;

export function Notice() {
  const { view } = useOverlay();
  const { notice } = view.state;
  const dismiss = () => view.set({ notice: undefined });
  useEffect(() => {
    if (!notice || notice.isError) return;
    const timer = setTimeout(dismiss, NOTICE_MS);
    return () => clearTimeout(timer);
  }, [notice]);
  return (
    <div role="status">
      {notice && (
        <div class={`notice ${notice.isError ? 'error' : ''}`}>
          <span role={notice.isError ? 'alert' : undefined}>{notice.text}</span>
          <IconButton icon="close" label="Dismiss" onClick={dismiss} />
        </div>
      )}
    </div>
  );
}

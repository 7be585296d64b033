import { useEffect } from 'preact/hooks';
import { useOverlay } from '../state/overlay-context.js';
import { IconButton } from './icon-button.js';

/** An error, or a notice with a button, stays until it is dismissed or replaced. */
const NOTICE_MS = 6000;

export function Notice() {
  const { view } = useOverlay();
  const { notice } = view.state;
  const dismiss = () => view.set({ notice: undefined });
  useEffect(() => {
    if (!notice || notice.isError || notice.action) return;
    const timer = setTimeout(dismiss, NOTICE_MS);
    return () => clearTimeout(timer);
  }, [notice]);
  return (
    <div role="status">
      {notice && (
        <div class={`notice ${notice.isError ? 'error' : ''}`}>
          <span role={notice.isError ? 'alert' : undefined}>{notice.text}</span>
          {notice.action && (
            <button
              type="button"
              onClick={() => {
                dismiss();
                notice.action!.run();
              }}
            >
              {notice.action.label}
            </button>
          )}
          <IconButton icon="close" label="Dismiss" onClick={dismiss} />
        </div>
      )}
    </div>
  );
}

import { useRef } from 'preact/hooks';
import { importFile } from '../state/record/record-actions.js';
import { copyAsMarkdown } from '../state/record/summary.js';
import { IconButton } from './icon-button.js';
import { useOverlay, type LivePage } from '../state/overlay-context.js';

/** In the top bar or, on a narrow screen where the tabs fill that, in the filter bar. */
export function RecordButtons({ page, when }: { page: LivePage; when: 'wide' | 'narrow' }) {
  const overlay = useOverlay();
  const picker = useRef<HTMLInputElement>(null);

  function onPicked() {
    const file = picker.current!.files?.[0];
    if (file) void importFile(overlay.view, file);
    // Or picking the same file again would change nothing.
    picker.current!.value = '';
  }

  return (
    <>
      <IconButton
        icon="markdown"
        class={`when-${when}`}
        label="Copy as Markdown"
        onClick={() => void copyAsMarkdown(overlay, page)}
      />
      <IconButton
        icon="import"
        class={`when-${when}`}
        label="Import a HAR file or a report"
        onClick={() => picker.current!.click()}
      />
      <input ref={picker} type="file" hidden onChange={onPicked} />
    </>
  );
}

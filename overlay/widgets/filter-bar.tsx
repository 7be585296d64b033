import type { ComponentChildren } from 'preact';
import { useState } from 'preact/hooks';
import { clearRecord } from '../state/record/record-actions.js';
import { useOverlay } from '../state/overlay-context.js';
import { SearchBox } from './fields.js';
import { IconButton } from './icon-button.js';
import { RecordButtons } from './record-buttons.js';

interface FilterBarProps {
  label: string;
  text: string;
  onText(text: string): void;
  /** The other filters, which fold away on a narrow screen. */
  choices: ComponentChildren;
  /** Whether any of `choices` is hiding something, in which case they stay in sight. */
  narrowed: boolean;
  children?: ComponentChildren;
}

/** The bar over a list of events. */
export function FilterBar({ label, text, onText, choices, narrowed, children }: FilterBarProps) {
  const { view, page, timeline } = useOverlay();
  const [unfolded, setUnfolded] = useState(false);
  const { paused } = timeline.store.state;
  return (
    <div class="bar filters">
      {timeline === page?.timeline && (
        <>
          <IconButton icon="pause" label="Pause" pressed={paused} onClick={() => timeline.pause(!paused)} />
          <IconButton icon="clear" label="Clear" onClick={() => clearRecord(page, view)} />
        </>
      )}
      <SearchBox label={label} value={text} onChange={onText} />
      <IconButton
        icon="filter"
        class="when-narrow"
        label="More filters"
        pressed={unfolded || narrowed}
        onClick={() => setUnfolded(!unfolded)}
      />
      <div class={`choices ${unfolded || narrowed ? '' : 'when-wide'}`}>{choices}</div>
      {page && <RecordButtons page={page} when="narrow" />}
      {children}
    </div>
  );
}

import type { ComponentChildren } from 'preact';
import { useState } from 'preact/hooks';

interface DisclosureProps {
  summary: ComponentChildren;
  startsOpen?: boolean;
  /** Called only while open. */
  children(): ComponentChildren;
}

export function Disclosure({ summary, startsOpen = false, children }: DisclosureProps) {
  const [open, setOpen] = useState(startsOpen);
  function toggle(event: Event) {
    // The native `toggle` event comes a task later, which would show an empty frame.
    event.preventDefault();
    setOpen(!open);
  }
  return (
    <details open={open}>
      <summary onClick={toggle}>{summary}</summary>
      {open && <div class="nested">{children()}</div>}
    </details>
  );
}

import { createContext, type ComponentChildren } from 'preact';
import { useContext, useState } from 'preact/hooks';
import { useKeptState } from '../state/kept-state.js';
import { useRevealOnOpen } from './reveal.js';

/** Under this provider, a disclosure that has a `name` remembers whether it is open after it leaves the screen. */
export const DisclosurePath = createContext<string | undefined>(undefined);

interface DisclosureProps {
  summary: ComponentChildren;
  /** Tells it apart from its siblings. */
  name?: string;
  startsOpen?: boolean;
  /** Called only while open. */
  children(): ComponentChildren;
}

export function Disclosure({ summary, name, startsOpen = false, children }: DisclosureProps) {
  const parent = useContext(DisclosurePath);
  const path = parent && name !== undefined ? `${parent}\n${name}` : undefined;
  const kept = useKeptState(`open ${path}`, startsOpen);
  const local = useState(startsOpen);
  const [open, setOpen] = path ? kept : local;
  const content = useRevealOnOpen(open);
  function toggle(event: Event) {
    // The native `toggle` event comes a task later, which would show an empty frame.
    event.preventDefault();
    setOpen(!open);
  }
  return (
    <details open={open}>
      <summary onClick={toggle}>{summary}</summary>
      {open && (
        <div ref={content} class="nested">
          <DisclosurePath.Provider value={path}>{children()}</DisclosurePath.Provider>
        </div>
      )}
    </details>
  );
}

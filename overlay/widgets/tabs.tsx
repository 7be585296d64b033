import type { ComponentChildren } from 'preact';
import { useErrorBoundary } from 'preact/hooks';

interface TabsProps<Name extends string> {
  label: string;
  names: readonly Name[];
  selected: Name;
  onSelect(name: NoInfer<Name>): void;
  /** Shown after a tab's name. */
  marks?: Partial<Record<Name, ComponentChildren>>;
}

export function Tabs<Name extends string>({ label, names, selected, onSelect, marks }: TabsProps<Name>) {
  function onKeyDown(event: KeyboardEvent) {
    const current = names.indexOf(selected);
    const target = { ArrowLeft: current - 1, ArrowRight: current + 1, Home: 0, End: -1 }[event.key];
    if (target === undefined) return;
    event.preventDefault();
    const index = (target + names.length) % names.length;
    onSelect(names[index]!);
    ((event.currentTarget as Element).children[index] as HTMLElement).focus();
  }
  return (
    <div role="tablist" aria-label={label} onKeyDown={onKeyDown}>
      {names.map((name) => (
        <button
          key={name}
          type="button"
          role="tab"
          aria-selected={name === selected}
          tabIndex={name === selected ? 0 : -1}
          onClick={() => onSelect(name)}
        >
          {name}
          {marks?.[name]}
        </button>
      ))}
    </div>
  );
}

/** Give it a `key` for what it shows: a fault in drawing stays in the panel, and lasts until the key changes. */
export function TabPanel({ name, children }: { name: string; children: ComponentChildren }) {
  const [fault] = useErrorBoundary() as [Error | undefined, unknown];
  return (
    <div role="tabpanel" aria-label={name} class="column">
      {fault ? <p class="note error">This cannot be shown: {String(fault)}</p> : children}
    </div>
  );
}

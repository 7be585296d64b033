/** Strokes on a 16 by 16 grid. */
const ICONS = {
  close: 'M4 4l8 8M12 4l-8 8',
  clear: 'M8 2.5a5.5 5.5 0 100 11 5.5 5.5 0 000-11zM4.2 11.8l7.6-7.6',
  pause: 'M5.5 3.5v9M10.5 3.5v9',
  import: 'M8 10.5v-8M5 5.5l3-3 3 3M3 11v2.5h10V11',
  export: 'M8 2.5v8M5 7.5l3 3 3-3M3 11v2.5h10V11',
  filter: 'M2.5 4.5h11M4.5 8h7M6.5 11.5h3',
  theme: 'M8 2.5a5.5 5.5 0 100 11 5.5 5.5 0 000-11v11M10 3v10M11.5 4v8',
  pick: 'M6 13H2.5V2.5H13V6M7.5 7.5l2.3 6.5 1.2-3 3-1.2z',
  remove: 'M3 4.5h10M6.5 4.5v-2h3v2M4.5 4.5l.5 9h6l.5-9',
  report: 'M14 2L2 7l5 2 2 5zM7 9l3-3',
  markdown: 'M1.5 11.5v-7l3 4 3-4v7M12.5 4.5v7M10.3 9.3l2.2 2.2 2.2-2.2',
  copy: 'M5.5 5.5h8v8h-8zM2.5 10.5v-8h8',
};

export function Icon({ name }: { name: keyof typeof ICONS }) {
  return (
    <svg class="icon" viewBox="0 0 16 16" aria-hidden="true">
      <path d={ICONS[name]} />
    </svg>
  );
}

interface IconButtonProps {
  icon: keyof typeof ICONS;
  label: string;
  pressed?: boolean;
  class?: string;
  onClick(event: MouseEvent): void;
}

export function IconButton({ icon, label, pressed, class: extraClass = '', onClick }: IconButtonProps) {
  return (
    <button
      type="button"
      aria-label={label}
      title={label}
      aria-pressed={pressed}
      class={`icon-only ${extraClass}`}
      onClick={onClick}
    >
      <Icon name={icon} />
    </button>
  );
}

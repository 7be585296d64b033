export type Choice = string | [value: string, text: string];

interface FieldProps {
  label: string;
  value: string;
  onChange(value: string): void;
}

/** Phones would otherwise capitalise and correct code. */
export const VERBATIM = { spellcheck: false, autocapitalize: 'off', autocomplete: 'off' } as const;

export function Select({ label, value, onChange, choices }: FieldProps & { choices: Choice[] }) {
  return (
    <select aria-label={label} value={value} onChange={(event) => onChange(event.currentTarget.value)}>
      {choices.map((choice) => {
        const [key, text] = typeof choice === 'string' ? [choice, choice] : choice;
        return (
          <option key={key} value={key}>
            {text}
          </option>
        );
      })}
    </select>
  );
}

export function SearchBox({ label, value, onChange }: FieldProps) {
  return (
    <input
      type="search"
      role="searchbox"
      aria-label={label}
      placeholder={label}
      value={value}
      onInput={(event) => onChange(event.currentTarget.value)}
      {...VERBATIM}
    />
  );
}

interface TextFieldProps extends FieldProps {
  /** Makes it a text area. */
  rows?: number;
  placeholder?: string;
  required?: boolean;
  short?: boolean;
}

/** A form's field under its label. */
export function TextField({ label, onChange, rows, short, ...rest }: TextFieldProps) {
  const shared = {
    ...rest,
    ...VERBATIM,
    onInput: (event: Event) => onChange((event.target as HTMLInputElement).value),
  };
  return (
    <label class={`field ${rows ? 'tall' : short ? 'short' : ''}`}>
      <span>{label}</span>
      {rows ? <textarea rows={rows} {...shared} /> : <input {...shared} />}
    </label>
  );
}

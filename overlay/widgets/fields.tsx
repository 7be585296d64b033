import { keepLineBreaks, withLineFeeds } from '../platform/line-breaks.js';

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
  /** Makes it a text area, with this many rows or as many more as its text needs. */
  rows?: number;
  placeholder?: string;
  required?: boolean;
  short?: boolean;
  /** The recorder masks what is typed into a password field, under whatever name it is sent. */
  secret?: boolean;
}

const MAX_ROWS = 12;
/** About as many characters as fit in a row. */
const ROW_PATTERN = /.{1,50}\n?|\n/g;
const MAX_MEASURED_LENGTH = 1000;

const rowsFor = (text: string) =>
  Math.min(text.slice(0, MAX_MEASURED_LENGTH).match(ROW_PATTERN)?.length ?? 0, MAX_ROWS);

/** A form's field under its label. */
export function TextField({ label, onChange, rows, short, secret, value, ...rest }: TextFieldProps) {
  const shared = {
    ...rest,
    ...VERBATIM,
    value: withLineFeeds(value),
    onInput: (event: Event) => onChange(keepLineBreaks(value, (event.target as HTMLInputElement).value)),
  };
  return (
    <label class={`field ${rows ? 'tall' : short ? 'short' : ''}`}>
      <span>{label}</span>
      {rows ? (
        <textarea rows={Math.max(rows, rowsFor(shared.value))} {...shared} />
      ) : secret ? (
        <input type="password" {...shared} />
      ) : (
        <input {...shared} />
      )}
    </label>
  );
}

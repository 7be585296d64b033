import type { FilterChoices } from '../../src/core/formats/collector-api.js';
import { address, useJson } from './loading.js';
import { linkTo } from './routes.js';

/** A query parameter, its label and its choices, of which the first is the default. */
export type Choice = [key: string, label: string, options: [value: string, text: string][]];

const TAGS = [
  ['site', 'Site'],
  ['release', 'Release'],
  ['browser', 'Browser'],
] as const;

interface FiltersProps {
  list: 'failures' | 'reports';
  query: Record<string, string>;
  more?: Choice[];
}

/** What is chosen lives in the address, so that a filtered list can be linked to. */
export function Filters({ list, query, more = [] }: FiltersProps) {
  const known = useJson<FilterChoices>(address('api/filters', {}), true).value;
  const tags = TAGS.map(([key, label]): Choice => {
    const names = [...new Set([...(known?.[key] ?? []), query[key] ?? ''])].filter(Boolean);
    return [key, label, [['', `All ${key}s`], ...names.map((name): [string, string] => [name, name])]];
  });
  return (
    <div class="actions">
      {[...tags, ...more].map(([key, label, options]) => (
        <select
          key={key}
          aria-label={label}
          value={query[key] ?? ''}
          onChange={({ currentTarget }) =>
            (location.hash = linkTo(list, undefined, { ...query, page: '', [key]: currentTarget.value }))
          }
        >
          {options.map(([value, text]) => (
            <option key={value} value={value}>
              {text}
            </option>
          ))}
        </select>
      ))}
    </div>
  );
}

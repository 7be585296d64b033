import type { ComponentChildren } from 'preact';
import { cutText } from '../../src/core/log/text.js';
import { Paged } from './paged.js';

const MAX_VALUE_LENGTH = 10_000;

export type Pair = [name: string, value: ComponentChildren];

/** A table of names and values, under an optional title. Pairs without a value are left out. */
export function Pairs({ title, pairs }: { title?: string; pairs: Pair[] }) {
  const present = pairs.filter(([, value]) => value !== undefined);
  if (!present.length) return null;
  return (
    <>
      {title && <p class="title">{title}</p>}
      <Paged items={present}>
        {(shown) => (
          <dl class="pairs">
            {shown.map(([name, value]) => (
              <>
                <dt>{name}</dt>
                <dd>{typeof value === 'string' ? cutText(value, MAX_VALUE_LENGTH) : value}</dd>
              </>
            ))}
          </dl>
        )}
      </Paged>
    </>
  );
}

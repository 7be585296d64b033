import type { ComponentChildren } from 'preact';
import { useState } from 'preact/hooks';
import type { Page } from '../../src/core/formats/collector-api.js';
import { address, Status, useJson } from './loading.js';

interface ListPageProps<Item> {
  path: string;
  query?: Record<string, string>;
  live?: boolean;
  empty: ComponentChildren;
  children: (items: Item[]) => ComponentChildren;
}

/** One page of a list at a time. */
export function ListPage<Item>({ path, query, live, empty, children }: ListPageProps<Item>) {
  const [cursors, setCursors] = useState<string[]>([]);
  const after = cursors[cursors.length - 1];
  const loaded = useJson<Page<Item>>(address(path, { ...query, after }), live && !cursors.length);
  const { items, next } = loaded.value ?? {};
  return (
    <>
      <Status loaded={loaded} />
      {items?.length
        ? children(items)
        : items && (
            <div class="notice">{next ? 'Nothing among these reports; there are older ones.' : empty}</div>
          )}
      <div class="actions">
        {cursors.length > 0 && <button onClick={() => setCursors(cursors.slice(0, -1))}>Newer</button>}
        {next && <button onClick={() => next === after || setCursors([...cursors, next])}>Older</button>}
      </div>
    </>
  );
}

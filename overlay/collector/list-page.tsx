import type { ComponentChildren } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { Page } from '../../src/core/formats/collector-api.js';
import { address, Status, useJson } from './loading.js';
import { linkTo, useRoute, type RouteName } from './routes.js';

interface ListPageProps<Item> {
  path: string;
  query?: Record<string, string>;
  live?: boolean;
  empty: ComponentChildren;
  children: (items: Item[]) => ComponentChildren;
}

/** One page of a list at a time. The cursors that led to it are in the address, so that Back returns to it. */
export function ListPage<Item>({ path, query, live, empty, children }: ListPageProps<Item>) {
  const route = useRoute();
  const cursors = route.query.page?.split('_') ?? [];
  const after = cursors[cursors.length - 1];
  const loaded = useJson<Page<Item>>(address(path, { ...query, page: undefined, after }), live && !after);
  const { items, next } = loaded.value ?? {};
  const top = useRef<HTMLDivElement>(null);
  const hasTurned = useRef(false);
  useEffect(() => {
    if (hasTurned.current) top.current!.scrollIntoView();
    hasTurned.current = false;
  }, [after]);

  function turnTo(page: string[]): void {
    hasTurned.current = true;
    const name = (route.name || 'failures') as RouteName;
    location.hash = linkTo(name, route.value || undefined, { ...route.query, page: page.join('_') });
  }

  return (
    <div class="list" ref={top}>
      <Status loaded={loaded} />
      {items?.length
        ? children(items)
        : items && (
            <div class="notice">
              {next ? 'Nothing so far. Older reports have not been searched yet.' : empty}
            </div>
          )}
      <div class="actions">
        {after && <button onClick={() => turnTo(cursors.slice(0, -1))}>Newer</button>}
        {next && <button onClick={() => next === after || turnTo([...cursors, next])}>Older</button>}
      </div>
    </div>
  );
}

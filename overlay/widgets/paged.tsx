import type { ComponentChildren } from 'preact';
import { useState } from 'preact/hooks';

const PAGE_ITEMS = 100;

interface PagedProps<Item> {
  items: Item[];
  /** Draws the items that show so far. */
  children(shown: Item[]): ComponentChildren;
}

/** Keeps a recorded list of any length from freezing the page. */
export function Paged<Item>({ items, children }: PagedProps<Item>) {
  const [limit, setLimit] = useState(PAGE_ITEMS);
  return (
    <>
      {children(items.slice(0, limit))}
      {items.length > limit && (
        <button type="button" class="link" onClick={() => setLimit(limit * 2)}>
          Show more ({items.length - limit} left)
        </button>
      )}
    </>
  );
}

import type { ComponentChildren } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { nullPrototype } from '../../src/browser/platform/null-prototype.js';
import { useRedraw } from '../state/store.js';
import { last } from '../platform/last.js';

/** Dispatched on the shadow root after its host was moved, which resets every scroll position. */
export const MOVED_EVENT = 'glowbug-moved';

/** Rows this near the visible ones are drawn too, so that a quick scroll shows no gap. */
const OVERSCAN_PX = 120;
const FIRST_GUESS_PX = 22;
/** Scroll positions are fractional on a zoomed page. */
const SLACK_PX = 2;
const ACTIVE_ROW_ID = 'active-row';

/** For the one element that a row is drawn as. */
export interface RowAttributes {
  id?: string;
  'aria-rowindex'?: number;
}

interface VirtualListProps<Item> {
  role: 'grid' | 'tree';
  label: string;
  items: Item[];
  keyOf(item: Item): string;
  /** The row that the arrow keys move from. It is scrolled into view when it changes. */
  active?: string;
  onActivate(item: NoInfer<Item>): void;
  /** Handles any other key on the active row, and says whether it did. */
  onKey?(key: string, item: Item): unknown;
  /** Starts at the end and stays there as rows arrive, until the user scrolls away. */
  follow?: boolean;
  header?: ComponentChildren;
  children(item: Item, attributes: RowAttributes): ComponentChildren;
}

const initialLayout = (atEnd: boolean) => ({
  heights: new Map<string, number>(),
  guess: FIRST_GUESS_PX,
  width: 0,
  viewport: 0,
  top: 0,
  atEnd,
  /** The first visible row and its offset, to hold it still when rows above it come, go or change. */
  anchor: { key: '', offset: 0 },
  revealed: undefined as string | undefined,
  drawnKeys: [] as string[],
});

/** The index of the last offset that is not beyond `y`, or 0. */
function indexAt(offsets: number[], y: number): number {
  const next = offsets.findIndex((offset) => offset > y);
  return Math.max((next < 0 ? offsets.length : next) - 1, 0);
}

/** Until the returned function is called, redraws when a size changes and scrolls back after a move. */
function watchLayout(scroller: Element, rows: Element, layout: { top: number }, redraw: () => void) {
  const root = scroller.getRootNode();
  // Drawing inside the observer's callback would raise a "ResizeObserver loop" error in the page.
  const observer = new ResizeObserver(() => requestAnimationFrame(redraw));
  const restore = () => (scroller.scrollTop = layout.top);
  observer.observe(scroller);
  observer.observe(rows);
  root.addEventListener(MOVED_EVENT, restore);
  return () => {
    observer.disconnect();
    root.removeEventListener(MOVED_EVENT, restore);
  };
}

/** A list of rows of any height, of which only the visible ones are in the DOM. */
export function VirtualList<Item>(props: VirtualListProps<Item>) {
  const { role, items, keyOf, active, follow = false, header } = props;
  const scroller = useRef<HTMLDivElement>(null);
  const drawn = useRef<HTMLDivElement>(null);
  const redraw = useRedraw();
  const [layout] = useState(() => initialLayout(follow));

  const isScrolledToEnd = ({ scrollHeight, scrollTop, clientHeight }: Element) =>
    follow && scrollHeight - scrollTop - clientHeight <= SLACK_PX;
  if (scroller.current && scroller.current.scrollTop !== layout.top) {
    layout.top = scroller.current.scrollTop;
    layout.atEnd = isScrolledToEnd(scroller.current);
  }

  const keys = items.map(keyOf);
  const offsets = [0];
  for (const key of keys) offsets.push(last(offsets)! + (layout.heights.get(key) ?? layout.guess));
  const total = last(offsets)!;
  const activeIndex = active === undefined ? -1 : keys.indexOf(active);
  const anchorIndex = keys.indexOf(layout.anchor.key);

  const lastTop = Math.max(total - layout.viewport, 0);
  let top = layout.atEnd
    ? lastTop
    : layout.top + (anchorIndex < 0 ? 0 : offsets[anchorIndex]! - layout.anchor.offset);
  const isRevealing = active !== layout.revealed && activeIndex >= 0 && layout.viewport > 0;
  if (isRevealing) {
    top = Math.min(Math.max(top, offsets[activeIndex + 1]! - layout.viewport), offsets[activeIndex]!);
    layout.atEnd &&= top >= lastTop;
  }
  top = Math.max(Math.min(top, lastTop), 0);

  const rowAt = (y: number) => indexAt(offsets, y);
  const first = rowAt(top - OVERSCAN_PX);
  const end = rowAt(top + layout.viewport + OVERSCAN_PX) + 1;

  useLayoutEffect(() => {
    const element = scroller.current!;
    const rows = drawn.current!;
    const viewport = element.clientHeight - rows.parentElement!.offsetTop;
    let changed = viewport !== layout.viewport;
    layout.viewport = viewport;
    const heights = Array.from(rows.children, (row) => (row as HTMLElement).offsetHeight);
    if (element.offsetWidth !== layout.width && heights[0]) {
      layout.width = element.offsetWidth;
      layout.heights.clear();
      layout.guess = [...heights].sort((a, b) => a - b)[heights.length >> 1]!;
      changed = true;
    }
    heights.forEach((height, index) => {
      const key = keys[first + index]!;
      if (!height || height === (layout.heights.get(key) ?? layout.guess)) return;
      layout.heights.set(key, height);
      changed = true;
    });

    // Setting it when nothing moved would end the momentum of a touch scroll.
    if (Math.abs(element.scrollTop - top) >= 1) element.scrollTop = top;
    layout.top = element.scrollTop;
    layout.anchor = { key: keys[rowAt(top)] ?? '', offset: offsets[rowAt(top)]! };
    // The height of a row that had not been drawn was a guess, so it may need revealing again.
    if (isRevealing && (!changed || layout.drawnKeys.includes(active!))) layout.revealed = active;
    layout.drawnKeys = keys.slice(first, end);
    if (changed) redraw();
    else layout.atEnd ||= isScrolledToEnd(element);
  });

  useLayoutEffect(() => watchLayout(scroller.current!, drawn.current!, layout, redraw), []);

  /** A row that the user expands must stay where it is, even if that leaves the end. */
  function holdStill() {
    layout.atEnd = false;
    redraw();
  }

  function onKeyDown(event: KeyboardEvent) {
    if (event.target !== scroller.current || !items.length || event.ctrlKey || event.metaKey) return;
    const page = Math.floor(layout.viewport / layout.guess);
    const step = { ArrowUp: -1, ArrowDown: 1, PageUp: -page, PageDown: page, Home: -Infinity, End: Infinity }[
      event.key
    ];
    if (step !== undefined) {
      const from = activeIndex >= 0 ? activeIndex : follow ? items.length : -1;
      props.onActivate(items[Math.min(Math.max(from + step, 0), items.length - 1)]!);
    } else if (activeIndex < 0 || !props.onKey?.(event.key, items[activeIndex]!)) {
      return;
    }
    event.preventDefault();
    holdStill();
  }

  const isGrid = role === 'grid';
  const headerRows = header ? 1 : 0;
  return (
    <div
      ref={scroller}
      class="list"
      role={role}
      tabIndex={0}
      aria-label={props.label}
      aria-rowcount={isGrid ? items.length + headerRows : undefined}
      aria-activedescendant={activeIndex >= first && activeIndex < end ? ACTIVE_ROW_ID : undefined}
      onScroll={() => redraw()}
      onClick={holdStill}
      onKeyDown={onKeyDown}
    >
      {header}
      <div style={nullPrototype({ height: `${total}px`, paddingTop: `${offsets[first]}px` })}>
        <div ref={drawn}>
          {items.slice(first, end).map((item, index) =>
            props.children(item, {
              id: first + index === activeIndex ? ACTIVE_ROW_ID : undefined,
              'aria-rowindex': isGrid ? first + index + headerRows + 1 : undefined,
            }),
          )}
        </div>
      </div>
    </div>
  );
}

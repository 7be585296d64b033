import { useEffect, useLayoutEffect, useMemo, useState } from 'preact/hooks';
import { cutText } from '../../../src/core/log/text.js';
import { nullPrototype } from '../../../src/browser/platform/null-prototype.js';
import { useKeptState } from '../../state/kept-state.js';
import { useRedraw } from '../../state/store.js';
import { useOverlay } from '../../state/overlay-context.js';
import { VirtualList } from '../../widgets/virtual-list.js';
import { domRows, keyOfNode, parentOf, type DomRow } from './dom-rows.js';

const MAX_TEXT_LENGTH = 80;
const INDENT_PX = 12;
/** Deeper lines are not indented further, so that they stay in sight. */
const MAX_INDENT_LEVELS = 16;

const shorten = (text: string | null) => cutText(text?.trim() ?? '', MAX_TEXT_LENGTH);

function Markup({ row: { node, expanded } }: { row: DomRow }) {
  if (!(node instanceof Element))
    return node instanceof ShadowRoot ? (
      <span class="dim">#shadow-root</span>
    ) : (
      <>{shorten(node.textContent)}</>
    );
  return (
    <>
      <span class="key">{`<${node.localName}`}</span>
      {Array.from(node.attributes, ({ name, value }) => (
        <>
          {' '}
          <span class="string">{name}</span>
          {value && <span class="number">="{shorten(value)}"</span>}
        </>
      ))}
      <span class="key">{'>'}</span>
      {expanded === undefined && shorten(node.textContent)}
    </>
  );
}

export function DomTree({ inspected }: { inspected: Element }) {
  const { view } = useOverlay();
  const [expanded, keepExpanded] = useKeptState('dom expanded', new WeakSet<Node>([inspected]));
  useLayoutEffect(() => keepExpanded(expanded), [expanded]);
  /** A text or a shadow root that the arrow keys are on, while its element is the inspected one. */
  const [cursor, setCursor] = useState<{ node: Node; owner: Element }>();
  const redraw = useRedraw();
  const active = cursor?.owner === inspected ? cursor.node : inspected;

  useMemo(() => {
    for (let node = parentOf(inspected); node; node = parentOf(node)) expanded.add(node);
  }, [inspected]);

  const highlight = (node?: Node) => view.set({ highlighted: node instanceof Element ? node : undefined });
  useEffect(() => () => highlight(), []);

  function activate(node: Node | null) {
    let owner = node;
    while (owner && !(owner instanceof Element)) owner = parentOf(owner);
    if (!node || !owner) return;
    setCursor({ node, owner });
    view.set({ inspected: owner, highlighted: owner });
  }

  function setExpanded({ node }: DomRow, open: boolean) {
    expanded[open ? 'add' : 'delete'](node);
    redraw();
  }

  function onKey(key: string, row: DomRow) {
    if (key === 'ArrowLeft' && !row.expanded) activate(parentOf(row.node));
    else if (['ArrowLeft', 'ArrowRight', 'Enter'].includes(key))
      setExpanded(row, key === 'ArrowRight' || !row.expanded);
    else return false;
    return true;
  }

  return (
    <div class="column dom" onPointerLeave={() => highlight()} onBlurCapture={() => highlight()}>
      <VirtualList
        role="tree"
        label="Document"
        items={domRows(expanded)}
        keyOf={(row) => row.key}
        active={keyOfNode(active)}
        onActivate={(row) => activate(row.node)}
        onKey={onKey}
      >
        {(row, attributes) => (
          <div
            key={row.key}
            role="treeitem"
            aria-level={row.depth + 1}
            aria-expanded={row.expanded}
            aria-selected={row.node === active}
            style={nullPrototype({ paddingLeft: `${Math.min(row.depth, MAX_INDENT_LEVELS) * INDENT_PX}px` })}
            onClick={() => activate(row.node)}
            onPointerEnter={() => highlight(row.node)}
            {...attributes}
          >
            <span class="twisty" onClick={() => setExpanded(row, !row.expanded)} />
            <Markup row={row} />
          </div>
        )}
      </VirtualList>
    </div>
  );
}

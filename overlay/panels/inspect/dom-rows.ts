export interface DomRow {
  key: string;
  node: Node;
  depth: number;
  /** Absent when there is nothing to expand. */
  expanded?: boolean;
}

const keys = new WeakMap<Node, string>();
let keyCount = 0;

export function keyOfNode(node: Node): string {
  if (!keys.has(node)) {
    keyCount++;
    keys.set(node, `${keyCount}`);
  }
  return keys.get(node)!;
}

export const parentOf = (node: Node): Node | null =>
  node instanceof ShadowRoot ? node.host : node.parentNode;

export const isOverlay = (node: Node): boolean => node.nodeName.toLowerCase() === 'glowbug-overlay';

/** An element's open shadow root, child elements and text. */
function childrenOf(node: Node): Node[] {
  const children = [...node.childNodes].filter((child) =>
    child instanceof Element ? !isOverlay(child) : child instanceof Text && child.data.trim(),
  );
  return node instanceof Element && node.shadowRoot ? [node.shadowRoot, ...children] : children;
}

/** The visible lines of the document's tree. An element that holds only text shows it on its own line. */
export function domRows(expanded: WeakSet<Node>): DomRow[] {
  const rows: DomRow[] = [];
  function visit(node: Node, depth: number) {
    const hasBranches =
      !!((node as Element).firstElementChild ?? (node as Element).shadowRoot) || node instanceof ShadowRoot;
    const row = { key: keyOfNode(node), node, depth, expanded: hasBranches ? expanded.has(node) : undefined };
    rows.push(row);
    if (row.expanded) for (const child of childrenOf(node)) visit(child, depth + 1);
  }
  visit(document.documentElement, 0);
  return rows;
}

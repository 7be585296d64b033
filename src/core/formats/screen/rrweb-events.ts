// The part of rrweb's format that Glowbug reads and changes.

export const EVENT = { snapshot: 2, change: 3, page: 4 };
export const NODE = { element: 2 };
export const SOURCE = { mutation: 0, input: 5, styleRule: 8, styleDeclaration: 13, adoptedStyles: 15 };
/** Mutations, the pointer, scrolling, resizing, input and styles. Not media, canvases, fonts or plug-ins. */
export const KEPT_SOURCES = [0, 1, 2, 3, 4, 5, 6, 8, 12, 13, 15];

export type Attributes = Record<string, unknown>;

export interface ScreenNode {
  id: number;
  type: number;
  tagName?: string;
  attributes?: Attributes;
  textContent?: string;
  childNodes?: ScreenNode[];
}

export interface ScreenEvent {
  type: number;
  timestamp: number;
  data: {
    source?: number;
    id?: number;
    href?: string;
    node?: ScreenNode;
    text?: string;
    /** Nodes for a mutation, and rules for a style sheet. */
    adds?: { parentId?: number; node?: ScreenNode; rule?: string }[];
    removes?: unknown[];
    texts?: { id: number; value: string | null }[];
    attributes?: { id: number; attributes: Attributes }[];
    set?: { value: string | null };
    replace?: string;
    replaceSync?: string;
    styles?: { rules: { rule: string }[] }[];
  };
}

/** Calls `visit` for each node that an event adds. */
export function forEachNode({ data }: ScreenEvent, visit: (node: ScreenNode) => void): void {
  const waiting = [data.node, ...(data.adds ?? []).map(({ node }) => node)];
  while (waiting.length) {
    const node = waiting.pop();
    if (!node) continue;
    visit(node);
    for (const child of node.childNodes ?? []) waiting.push(child);
  }
}

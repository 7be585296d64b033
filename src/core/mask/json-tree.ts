import { closingQuote, matchAt } from './span.js';

/** A string without its quotation marks, or a number or another literal. */
export interface Leaf {
  kind: 'string' | 'literal';
  start: number;
  /** As written, with its escapes. */
  text: string;
}

export interface Branch {
  kind: 'branch';
  start: number;
  end: number;
  /** One for each child, or none in a list. */
  keys: Leaf[];
  children: (Leaf | Branch)[];
}

const LITERAL = /-?\d[\d.eE+-]*|true|false|null/y;
const NO_KEY: Leaf = { kind: 'string', start: 0, text: '' };

const emptyBranch = (start: number, end: number): Branch => ({
  kind: 'branch',
  start,
  end,
  keys: [],
  children: [],
});

function leafAt(text: string, index: number): Leaf | undefined {
  if (text[index] === '"')
    return { kind: 'string', start: index + 1, text: text.slice(index + 1, closingQuote(text, index)) };
  const literal = matchAt(LITERAL, text, index)?.[0];
  return literal ? { kind: 'literal', start: index, text: literal } : undefined;
}

/**
 * Reads one JSON value from `start`, as far as it is JSON, into a list that holds it. Unlike `JSON.parse` it keeps
 * positions, and takes text that was cut short.
 */
export function readJson(text: string, start: number): { root: Branch; end: number } {
  const root = emptyBranch(start, text.length);
  const parents: Branch[] = [];
  let branch = root;
  let end = start;

  for (let index = start; index < text.length; index++) {
    const character = text[index]!;
    if (character === ',' || character <= ' ') continue;
    if (character === ':') {
      // What was taken for a child is the key of the next one.
      const key = branch.children[branch.children.length - 1];
      if (key?.kind !== 'string') break;
      branch.children.pop();
      while (branch.keys.length < branch.children.length) branch.keys.push(NO_KEY);
      branch.keys.push(key);
      continue;
    }
    if (character === '{' || character === '[') {
      const child = emptyBranch(index, text.length);
      branch.children.push(child);
      parents.push(branch);
      branch = child;
    } else if (character === '}' || character === ']') {
      branch.end = index;
      branch = parents.pop() ?? root;
    } else {
      const leaf = leafAt(text, index);
      if (!leaf) break;
      branch.children.push(leaf);
      index = leaf.start + leaf.text.length - (leaf.kind === 'string' ? 0 : 1);
    }
    end = index + 1;
    if (branch === root) break;
  }
  return { root, end };
}

// Nuxt and SvelteKit (with devalue) and React Router (with turbo-stream) send an object as a flat list of values, in
// which each member is the index of its value: `[{"token":1},"abc"]`. The indexes have to stay, and the values go.
import type { Branch, Leaf } from './json-tree.js';
import { itemRoles, memberRoles, type Role } from './roles.js';
import type { SecretNames } from './secret-names.js';

/** A negative one stands for `undefined`, `NaN` and the like. */
const INDEX = /^-?\d+$/;

const isIndexInto = (list: Branch, node: Leaf | Branch): boolean =>
  node.kind === 'literal' && INDEX.test(node.text) && Number(node.text) < list.children.length;

export function isFlattened(list: Branch): boolean {
  const { keys, children } = list;
  const [root] = children;
  if (keys.length || root?.kind !== 'branch' || children.every(({ kind }) => kind === 'branch')) return false;
  const objects = children.filter(
    (child): child is Branch => child.kind === 'branch' && child.keys.length > 0,
  );
  return (
    objects.length > 0 &&
    objects.every((object) => object.children.every((member) => isIndexInto(list, member)))
  );
}

/** Calls `visit` with each string and number of the list, once for each role in which the object has it. */
export function visitFlattened(
  list: Branch,
  names: SecretNames,
  visit: (leaf: Leaf, role: Role) => void,
): void {
  const resolved = (node: Leaf | Branch) =>
    isIndexInto(list, node) ? list.children[Number((node as Leaf).text)] : node;
  const textOf = (node?: Leaf | Branch) => (node?.kind === 'string' ? node.text : undefined);
  const keyOf = ({ text }: Leaf) =>
    (/^_\d+$/.test(text) && textOf(list.children[Number(text.slice(1))])) || text;
  const seen = new Map<Leaf | Branch, Role[]>();
  const waiting = list.children.map((node): [Leaf | Branch, Role] => [node, 'plain']);

  for (const [node, role] of waiting) {
    const roles = seen.get(node) ?? [];
    if (roles.includes(role)) continue;
    seen.set(node, [...roles, role]);
    if (node.kind !== 'branch') {
      visit(node, role);
      continue;
    }
    const members = node.children.map(resolved);
    const values = members.map(textOf);
    // A list that starts with a string of its own wraps a value in a type, as in `["Ref",3]`.
    const type = node.keys.length ? undefined : node.children[0]?.kind === 'string';
    const memberRole = node.keys.length
      ? memberRoles(names, node.keys.map(keyOf), values, role)
      : type
        ? members.map((_, index) => (index ? role : 'plain'))
        : itemRoles(names, values, role);
    members.forEach((member, index) => member && waiting.push([member, memberRole[index] ?? 'plain']));
  }
}

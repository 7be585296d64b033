import { isCardNumber } from './card-number.js';
import type { Detector, Scan } from './detector.js';
import { JSON_ESCAPE, unescaped } from './escape-layer.js';
import { isFlattened, visitFlattened } from './flattened-json.js';
import { readJson, type Branch, type Leaf } from './json-tree.js';
import { isReference } from './react-flight.js';
import { isSecret, itemRoles, MAY_BE_SECRET, memberRoles, type Role } from './roles.js';
import { QUOTED_MASK, shifted, textBefore, touches, type Span } from './span.js';

/** A name just before the JSON, as in `credentials: {…}`, and not the end of a path. */
const CAPTION = /(?:^|[\s"'?&])([\w-]+)["']?(?: ?[:=] ?| )$/;
const MAX_CAPTION_LENGTH = 40;

/** The roles that can make a secret of what has no suspect name or shape itself. */
const INHERITED: Role[] = [...MAY_BE_SECRET, 'within', 'field-error'];

const contentOf = ({ text }: Leaf): string =>
  text.includes('\\') ? unescaped(text, JSON_ESCAPE).plain : text;

/** What a child is to the rules: a string, a number, or as much of a list or an object as tells a React tree. */
function valueOf(child: Leaf | Branch): unknown {
  if (child.kind === 'branch') {
    const [first] = child.children;
    if (!child.keys.length) return [first?.kind === 'string' && first.text];
    return child.keys[0]?.text === 'children' ? { children: true } : {};
  }
  return child.kind === 'string' ? contentOf(child) : Number(child.text);
}

/** Each string is searched by itself, so that no span reaches out of one. */
function searchLeaf(scan: Scan, leaf: Leaf, content: string, role: Role, secrets: Span[]): void {
  const { kind, start, text } = leaf;
  const end = start + text.length;
  if (kind === 'literal') {
    if (isSecret(text, role) || (role !== 'id' && isCardNumber(text)))
      secrets.push({ start, end, replacement: QUOTED_MASK });
  } else if (isSecret(content, role) && !isReference(content, scan.text)) {
    secrets.push({ start, end });
  } else if (touches(scan.suspects, start, end)) {
    const found = scan.searchNested(content);
    if (!found.length) return;
    for (const span of shifted(unescaped(text, JSON_ESCAPE).toWritten(found), start)) secrets.push(span);
  }
}

/** JSON anywhere in the text: a body, a line of a stream, or part of a message. It stays valid, and keeps its shape. */
export const json: Detector = {
  hint: /\{\s{0,200}"|\[\s{0,200}(?:["{[\d-]|null|true|false)|^"/,
  find(scan, index) {
    const { text, names } = scan;
    const { root, end } = readJson(text, index);
    const caption = CAPTION.exec(textBefore(text, index, MAX_CAPTION_LENGTH))?.[1] ?? '';
    const secrets: Span[] = [];
    // A list of work, since JSON can be nested more deeply than calls can.
    const waiting = [{ branch: root, role: names.roleOf(caption) }];
    for (const { branch, role } of waiting) {
      if (!INHERITED.includes(role) && !touches(scan.suspects, branch.start, branch.end)) continue;
      if (!INHERITED.includes(role) && isFlattened(branch)) {
        visitFlattened(branch, names, (leaf, leafRole) =>
          searchLeaf(scan, leaf, contentOf(leaf), leafRole, secrets),
        );
        continue;
      }
      const keys = branch.keys.map(contentOf);
      const values = branch.children.map(valueOf);
      const roles = keys.length ? memberRoles(names, keys, values, role) : itemRoles(names, values, role);
      branch.keys.forEach((key, place) => searchLeaf(scan, key, keys[place]!, 'plain', secrets));
      branch.children.forEach((child, place) => {
        const childRole = roles[place] ?? 'plain';
        if (child.kind === 'branch') waiting.push({ branch: child, role: childRole });
        else
          searchLeaf(
            scan,
            child,
            child.kind === 'string' ? (values[place] as string) : child.text,
            childRole,
            secrets,
          );
      });
    }
    return { secrets, end };
  },
};

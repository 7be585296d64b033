/** Frameworks number the ids that they make, and another build may give that number to another element. */
export const isStableId = (id: string | null | undefined): id is string => !!id && !/\d|:|«|_r_/.test(id);

/**
 * A selector that leads to the element from the nearest id, or else from the top of its tree. It has no class names and
 * no text, and making it searches nothing.
 */
export function cssPathOf(element: Element): string {
  const { localName, parentElement } = element;
  const id = element.getAttribute('id');
  if (isStableId(id)) return `#${CSS.escape(id)}`;
  let place = 1;
  for (let peer = element.previousElementSibling; peer; peer = peer.previousElementSibling)
    if (peer.localName === localName) place++;
  const own = CSS.escape(localName) + (place > 1 ? `:nth-of-type(${place})` : '');
  return parentElement ? `${cssPathOf(parentElement)} > ${own}` : own;
}

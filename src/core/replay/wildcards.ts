/** What the recorder leaves in place of a secret, plain or as a URL encodes it. */
export const MASK = /\[masked\]|%5Bmasked%5D/i;

/** Whether `text` is these parts in order, with anything between them. It never backtracks. */
export function matchesParts(parts: string[], text: string): boolean {
  const [first = '', ...middle] = parts;
  const last = middle.pop();
  if (last === undefined) return text === first;
  if (!text.startsWith(first)) return false;
  let offset = first.length;
  for (const part of middle) {
    const found = text.indexOf(part, offset);
    if (found < 0) return false;
    offset = found + part.length;
  }
  return text.length - last.length >= offset && text.endsWith(last);
}

export const equalsExceptMasks = (recorded: string, actual: string): boolean =>
  matchesParts(recorded.split(MASK), actual);

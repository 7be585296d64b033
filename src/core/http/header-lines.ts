import type { Header } from '../log/event.js';

export const toHeaderLines = (headers: Header[]): string =>
  headers.map(([name, value]) => `${name}: ${value}`).join('\n');

/** Reads `name: value` lines. Throws an error that quotes the first line that a browser would refuse. */
export function parseHeaderLines(text: string): Header[] {
  return text
    .split('\n')
    .filter((line) => line.trim())
    .map((line) => {
      const [, name, value] = /^([\w!#$%&'*+.^`|~-]+)\s*:([\t -\xff]*)$/.exec(line.trim()) ?? [];
      if (!name) throw new Error(`"${line}" is not a header. Write name: value, in Latin-1.`);
      return [name.toLowerCase(), value!.trim()];
    });
}

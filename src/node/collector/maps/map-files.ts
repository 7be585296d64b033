// Reads what scripts and maps on disk say about each other, without loading either whole.
import { open, readFile } from 'node:fs/promises';

/** Read from each end of a file, where its name, its map's address and its debug id are. */
const END_BYTES = 1024;
const MAP_COMMENT = /\/\/[#@] sourceMappingURL=(\S+)/g;

async function readEnds(path: string): Promise<{ head: string; tail: string }> {
  const file = await open(path);
  try {
    const from = async (position: number) => {
      const { buffer, bytesRead } = await file.read(Buffer.alloc(END_BYTES), 0, END_BYTES, position);
      return buffer.toString('utf8', 0, bytesRead);
    };
    return { head: await from(0), tail: await from(Math.max(0, (await file.stat()).size - END_BYTES)) };
  } finally {
    await file.close();
  }
}

/** What a map says of the script that it was made for. */
export async function labelsOf(path: string): Promise<{ file?: string; debugId?: string }> {
  const { head, tail } = await readEnds(path);
  const member = (name: string) => new RegExp(`[{,]\\s*"${name}"\\s*:\\s*"([^"]+)"`).exec(head + tail)?.[1];
  return { file: member('file')?.replace(/.*\//, ''), debugId: member('debug(?:Id|_id)') };
}

/** What a script says of its map. `mapPath` is relative to the script. */
export async function commentsOf(
  path: string,
): Promise<{ mapPath?: string; debugId?: string; isInline: boolean }> {
  const { tail } = await readEnds(path);
  const address = [...tail.matchAll(MAP_COMMENT)].at(-1)?.[1];
  // The start of an inline map is usually further back than the tail.
  const isInline = address ? address.startsWith('data:') : /^[\w+/=%.~!*'()-]{500}/.test(tail);
  return {
    mapPath: address && !isInline ? decodeURIComponent(address.replace(/[?#].*/, '')) : undefined,
    debugId: [...tail.matchAll(/\/\/[#@] debugId=(\S+)/g)].at(-1)?.[1],
    isInline,
  };
}

/** The text of the map in a script's `data:` URL. */
export async function readInlineMap(path: string): Promise<string> {
  const address = [...(await readFile(path, 'utf8')).matchAll(MAP_COMMENT)].at(-1)?.[1] ?? '';
  const [header] = /^data:[^,]*,/.exec(address) ?? [];
  if (!header) throw new Error('the script has no inline map');
  const data = address.slice(header.length);
  return header.endsWith(';base64,') ? Buffer.from(data, 'base64').toString() : decodeURIComponent(data);
}

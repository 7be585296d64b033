import { realpathSync, statSync } from 'node:fs';
import { open, readdir, readFile, realpath, stat } from 'node:fs/promises';
import { basename, dirname, join, sep } from 'node:path';
import { normalizeFile } from '../grouping/normalize.js';

/** Of a script's path, counted from its end. */
const MAX_PATH_SEGMENTS = 8;
/** Read from each end of a file, where its name, its map's address and its debug id are. */
const END_BYTES = 1024;
const MAX_INDEXED_MAPS = 5000;
const INDEX_LIFE_MS = 30_000;

/** A map that is not yet read. */
export interface MapSource {
  name: string;
  /** Changes when the map does. */
  stamp: string;
  bytes: number;
  read(): Promise<string>;
}

/** With no `source`, `note` says why. With one, it says why the map is in doubt. */
export interface FoundMap {
  source?: MapSource;
  note?: string;
}

/** Finds the map of a script, by the script's URL. Both arguments come from uploads. */
export type FindSourceMap = (scriptUrl: string, release?: string) => Promise<FoundMap>;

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
async function labelsOf(path: string): Promise<{ file?: string; debugId?: string }> {
  const { head, tail } = await readEnds(path);
  const member = (name: string) => new RegExp(`[{,]\\s*"${name}"\\s*:\\s*"([^"]+)"`).exec(head + tail)?.[1];
  return { file: member('file')?.replace(/.*\//, ''), debugId: member('debug(?:Id|_id)') };
}

/** For `https://host/assets/app.js` it tries `assets/app.js` and then `app.js`, in the release's folder or else in `folder`. */
export function openSourceMapFolder(folder: string): FindSourceMap {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) {
    throw new Error(`${folder} is not a folder. Give --source-maps the folder that holds the .map files.`);
  }
  const root = realpathSync(folder);
  let index: { made: number; maps: Promise<Map<string, string>> } | undefined;

  /** After links are followed, so that neither `..` nor a link leads out. */
  async function locate(
    path: string,
    kind: 'isFile' | 'isDirectory' = 'isFile',
  ): Promise<string | undefined> {
    const real = await realpath(path).catch(() => undefined);
    return real?.startsWith(join(root, sep)) && (await stat(real))[kind]() ? real : undefined;
  }

  async function indexMaps(): Promise<Map<string, string>> {
    const maps = new Map<string, string>();
    const names = (await readdir(root, { recursive: true })).filter((name) => name.endsWith('.map'));
    for (const name of names.slice(0, MAX_INDEXED_MAPS)) {
      const path = await locate(join(root, name));
      const { file, debugId } = path ? await labelsOf(path) : {};
      for (const label of [debugId, file && isHashed(file) && file]) if (path && label) maps.set(label, path);
    }
    return maps;
  }

  /** A debug id or a hashed name belongs to one build, so its map may lie anywhere. */
  async function byLabel(label: string): Promise<string | undefined> {
    if (!index || Date.now() - index.made > INDEX_LIFE_MS) index = { made: Date.now(), maps: indexMaps() };
    return (await index.maps).get(label);
  }

  /** The map that the script names, if the script is there, or else the one named after it. */
  async function mapOf(scriptPath: string): Promise<string | undefined> {
    const script = await locate(scriptPath);
    const { tail = '' } = script ? await readEnds(script) : {};
    const comment = (name: string) =>
      [...tail.matchAll(new RegExp(`//[#@] ${name}=(\\S+)`, 'g'))].at(-1)?.[1];
    const [address, debugId] = [comment('sourceMappingURL'), comment('debugId')];
    const named = address ? [decodeURIComponent(address.replace(/[?#].*/, ''))] : [];
    for (const name of [...named, ...named.map((path) => basename(path)), `${basename(scriptPath)}.map`]) {
      const path = await locate(join(dirname(scriptPath), name));
      if (path && (!debugId || ((await labelsOf(path)).debugId ?? debugId) === debugId)) return path;
    }
    return debugId && byLabel(debugId);
  }

  async function search(base: string, segments: string[]): Promise<string | undefined> {
    for (const start of segments.keys()) {
      const path = await mapOf(join(base, ...segments.slice(start)));
      if (path) return path;
    }
    return undefined;
  }

  async function toSource(path: string): Promise<MapSource> {
    const { size, mtimeMs } = await stat(path);
    return {
      name: path,
      stamp: `${path} ${size} ${mtimeMs}`,
      bytes: size,
      read: () => readFile(path, 'utf8'),
    };
  }

  return async (scriptUrl, release) => {
    const segments = pathSegments(scriptUrl);
    const name = segments.at(-1);
    if (!name) return {};
    const own =
      release && isPlainName(release) ? await locate(join(root, release), 'isDirectory') : undefined;
    const exact =
      (own && (await search(own, segments))) ??
      (isHashed(name) ? ((await search(root, segments)) ?? (await byLabel(name))) : undefined);
    if (exact) return { source: await toSource(exact) };
    const loose = isHashed(name) ? undefined : await search(root, segments);
    if (!loose)
      return {
        note: `No source map for ${name}: the folder has neither ${name}.map nor a copy of the script that names a map which is there.`,
      };
    if (!release) return { source: await toSource(loose) };
    if (own)
      return { note: `The map for ${name} was not used: it is outside the folder of release ${release}.` };
    return {
      source: await toSource(loose),
      note: `The map for ${name} may be of another release than ${release}. Keep each release's maps in a folder of its name.`,
    };
  };
}

function isHashed(name: string): boolean {
  const stem = name.replace(/(\.(min|chunk|bundle))*\.\w+$/, '');
  const rest = normalizeFile(name);
  return rest !== '' && /[A-Z\d]/.test(rest === '#' ? stem : stem.slice(rest.length));
}

function isPlainName(name: string): boolean {
  return !/^\.{0,2}$|[/\\:\0]/.test(name);
}

function pathSegments(url: string): string[] {
  try {
    const segments = new URL(url, 'http://host').pathname.split('/').filter(Boolean).map(decodeURIComponent);
    return segments.every(isPlainName) ? segments.slice(-MAX_PATH_SEGMENTS) : [];
  } catch {
    return [];
  }
}

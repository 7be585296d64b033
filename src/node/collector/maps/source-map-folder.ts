import { realpathSync, statSync } from 'node:fs';
import { readdir, readFile, realpath, stat } from 'node:fs/promises';
import { basename, dirname, join, sep } from 'node:path';
import { commentsOf, labelsOf, readInlineMap } from './map-files.js';
import { isPlainName, pathSegments, type FindSourceMap, type MapSource } from './map-source.js';

const MAX_INDEXED_MAPS = 5000;
const INDEX_LIFE_MS = 30_000;

/** Whether a file is named after its content, as `app-B4x9kQ2z.js` is. webpack's `179.js` is other code in each build. */
function isHashed(name: string): boolean {
  const stem = name.replace(/(\.(min|chunk|bundle))*\.\w+$/, '');
  const [, hash = ''] = /(?:^|[.-])([\w-]{8}|\w{6,})$/.exec(stem) ?? [];
  const isWords = /^([A-Z]?[a-z]{2,}[_-]?)+\d{0,2}$/.test(hash) && !/^[\da-f]+$/.test(hash);
  return !isWords && /[a-z]/i.test(hash) && /[A-Z\d]/.test(hash);
}

async function toSource(path: string, read = (file: string) => readFile(file, 'utf8')): Promise<MapSource> {
  const { size, mtimeMs } = await stat(path);
  return { name: path, stamp: `${path} ${size} ${mtimeMs}`, bytes: size, read: () => read(path) };
}

/** For `https://host/assets/app.js` it tries `assets/app.js` and then `app.js`, in the release's folder or else in `folder`. */
export function openSourceMapFolder(folder: string): FindSourceMap {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) {
    throw new Error(`${folder} is not a folder. Give --source-maps the folder that holds the .map files.`);
  }
  const root = realpathSync(folder);
  let index: { made: number; maps: Promise<{ path: string; file?: string; debugId?: string }[]> } | undefined;

  /** Checks the path after links are followed, so that neither `..` nor a link leads out of the folder. */
  async function locate(
    path: string,
    kind: 'isFile' | 'isDirectory' = 'isFile',
  ): Promise<string | undefined> {
    const real = await realpath(path).catch(() => undefined);
    return real?.startsWith(join(root, sep)) && (await stat(real))[kind]() ? real : undefined;
  }

  async function indexMaps() {
    const maps = [];
    const names = (await readdir(root, { recursive: true })).filter((name) => name.endsWith('.map'));
    for (const name of names.slice(0, MAX_INDEXED_MAPS)) {
      const path = await locate(join(root, name));
      if (path) maps.push({ path, ...(await labelsOf(path)) });
    }
    return maps;
  }

  function allMaps() {
    if (!index || Date.now() - index.made > INDEX_LIFE_MS) index = { made: Date.now(), maps: indexMaps() };
    return index.maps;
  }

  /** The map that the script names or holds, if the script is there, or else the one named after it. */
  async function mapOf(scriptPath: string): Promise<MapSource | undefined> {
    const script = await locate(scriptPath);
    const { mapPath, debugId, isInline } = script ? await commentsOf(script) : { isInline: false };
    const named = mapPath ? [mapPath, basename(mapPath)] : [];
    for (const name of [...named, `${basename(scriptPath)}.map`]) {
      const path = await locate(join(dirname(scriptPath), name));
      if (path && (!debugId || ((await labelsOf(path)).debugId ?? debugId) === debugId))
        return toSource(path);
    }
    if (script && isInline) return toSource(script, readInlineMap);
    // A debug id belongs to one build, so its map may lie anywhere.
    const found = debugId && (await allMaps()).find((map) => map.debugId === debugId);
    return found ? toSource(found.path) : undefined;
  }

  async function search(base: string, segments: string[]): Promise<MapSource | undefined> {
    for (const start of segments.keys()) {
      const source = await mapOf(join(base, ...segments.slice(start)));
      if (source) return source;
    }
    return undefined;
  }

  /** A map of any name that says that it was made for this script. */
  async function searchByLabel(name: string, isAllowed: (path: string) => boolean) {
    const found = (await allMaps()).find(({ path, file }) => file === name && isAllowed(path));
    return found && toSource(found.path);
  }

  /** The folder of `release/3.2` is that path, or one name in which the slash is `%2F`, `-` or `_`. */
  async function folderOf(release: string): Promise<string | undefined> {
    const flat = ['%2F', '-', '_'].map((slash) => [release.replaceAll('/', slash)]);
    for (const names of release.includes('/') ? [release.split('/'), ...flat] : [[release]]) {
      const found = names.every(isPlainName) && (await locate(join(root, ...names), 'isDirectory'));
      if (found) return found;
    }
    return undefined;
  }

  return async (scriptUrl, release) => {
    const segments = pathSegments(scriptUrl);
    const name = segments.at(-1);
    if (!name) return {};
    const own = release ? await folderOf(release) : undefined;
    // Any other folder may be another release's.
    const isAllowed = (path: string) =>
      !release || dirname(path) === root || (!!own && path.startsWith(own + sep));
    const exact =
      (own ? await search(own, segments) : undefined) ??
      (isHashed(name)
        ? ((await search(root, segments)) ?? (await searchByLabel(name, isAllowed)))
        : undefined);
    if (exact) return { source: exact };
    const loose = isHashed(name) ? undefined : await search(root, segments);
    if (!loose)
      return {
        note: `No source map for ${name}: ${own ? `the folder of release ${release}` : 'the folder'} has neither ${name}.map nor a copy of the script that leads to a map.`,
      };
    if (!release) return { source: loose };
    if (own)
      return { note: `The map for ${name} was not used: it is outside the folder of release ${release}.` };
    return {
      source: loose,
      note: `The map for ${name} may be of another release than ${release}. Keep each release's maps in a folder of its name.`,
    };
  };
}

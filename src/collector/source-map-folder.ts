import { realpathSync, statSync } from 'node:fs';
import { readFile, realpath, stat } from 'node:fs/promises';
import { join, sep } from 'node:path';
import { AnyMap, type TraceMap } from '@jridgewell/trace-mapping';

const MAX_MAP_BYTES = 64 * 1024 * 1024;
const MAX_CACHED_MAPS = 8;
/** Of a script's path, counted from its end. */
const MAX_PATH_SEGMENTS = 8;

/** Finds the map of a script, by the script's URL. Both arguments come from uploads. */
export type FindSourceMap = (scriptUrl: string, release?: string) => Promise<TraceMap | undefined>;

/**
 * For `https://host/assets/app.js` it tries `assets/app.js.map` and then `app.js.map`, first in a folder named after
 * the release and then in `folder` itself.
 */
export function openSourceMapFolder(folder: string, onError: (error: unknown) => void): FindSourceMap {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) {
    throw new Error(`${folder} is not a folder. Give --source-maps the folder that holds the .map files.`);
  }
  const root = realpathSync(folder);
  const cache = new Map<string, Promise<TraceMap | undefined>>();

  /** After links are followed, so that neither `..` nor a link leads out. */
  async function locate(path: string): Promise<string | undefined> {
    const real = await realpath(path).catch(() => undefined);
    return real?.startsWith(join(root, sep)) ? real : undefined;
  }

  async function parse(path: string, size: number): Promise<TraceMap | undefined> {
    try {
      if (size > MAX_MAP_BYTES) throw new Error(`it is larger than ${MAX_MAP_BYTES} bytes`);
      return new AnyMap(await readFile(path, 'utf8'));
    } catch (cause) {
      onError(new Error(`Cannot use the source map ${path}: ${(cause as Error).message}`, { cause }));
      return undefined;
    }
  }

  async function load(path: string): Promise<TraceMap | undefined> {
    const { size, mtimeMs } = await stat(path);
    const key = `${path} ${size} ${mtimeMs}`;
    const map = cache.get(key) ?? parse(path, size);
    cache.delete(key);
    cache.set(key, map);
    if (cache.size > MAX_CACHED_MAPS) cache.delete(cache.keys().next().value!);
    return map;
  }

  return async (scriptUrl, release) => {
    const segments = pathSegments(scriptUrl);
    for (const base of release && isPlainName(release) ? [join(root, release), root] : [root]) {
      for (const start of segments.keys()) {
        const path = await locate(`${join(base, ...segments.slice(start))}.map`);
        if (path) return load(path);
      }
    }
    return undefined;
  };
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

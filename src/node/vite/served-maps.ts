import { readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import type { DevServer } from './vite-types.js';

const MAX_SERVED_SCRIPTS = 20_000;

interface ServedMaps {
  /** Takes note of the map that goes with this URL now: an edit makes Vite forget it, while pages still run the code. */
  remember(url: string, userAgent?: string): void;
  /** With its sources as paths from the project's root. */
  find(url: string, userAgent?: string): object | undefined;
}

/** A URL's path and query. */
function targetOf(url: string): string {
  return url.replace(/^\w+:\/\/[^/]*/, '');
}

/** Safari, and every browser on iOS. Its stacks leave out a script's query, which is what tells versions apart. */
const isJavaScriptCore = (userAgent = ''): boolean =>
  /AppleWebKit\//.test(userAgent) && !/Chrom(e|ium)\//.test(userAgent);

/** The source maps of the scripts that this run of the dev server has served. */
export function createServedMaps(server: DevServer): ServedMaps {
  const { config } = server;
  const { moduleGraph } = server.environments?.client ?? server;
  const served = new Map<string, () => object>();
  /** By path, the version that such a browser loaded last. */
  const servedToJavaScriptCore = new Map<string, () => object>();
  const fromRoot = (path: string) => relative(config.root, path).replaceAll('\\', '/');

  /** Only what Vite has compiled already is looked at, as the URL may come from an upload. */
  function current(target: string): (() => object) | undefined {
    const { file, transformResult } = moduleGraph.urlToModuleMap.get(moduleUrl(target, config.base)) ?? {};
    if (!file || !transformResult) return undefined;
    const { map } = transformResult;
    if (map?.mappings) {
      const inProject = (source: string | null) => fromRoot(resolve(dirname(file), source ?? file));
      return () => ({ ...map, sourceRoot: undefined, sources: map.sources?.map(inProject) });
    }
    const code = /\.m?js$/.test(file) ? readIfThere(file) : undefined;
    return code === undefined ? undefined : () => identityMap(fromRoot(file), code);
  }

  /** With `experimental.bundledDev`, Vite holds a bundle and its map in memory. */
  function bundled(target: string): (() => object) | undefined {
    const path = target.slice(config.base.length).replace(/\?.*/s, '');
    const file = server.environments?.client.bundledDev?.memoryFiles.get(`${path}.map`);
    return file && (() => JSON.parse(Buffer.from(file.source).toString()) as object);
  }

  return {
    remember(target, userAgent) {
      const map = current(target) ?? bundled(target);
      if (!map) return;
      if (isJavaScriptCore(userAgent)) servedToJavaScriptCore.set(target.replace(/\?.*/s, ''), map);
      served.delete(target);
      served.set(target, map);
      if (served.size > MAX_SERVED_SCRIPTS) served.delete(served.keys().next().value!);
    },
    find(url, userAgent) {
      const target = targetOf(url);
      const latest = isJavaScriptCore(userAgent) && servedToJavaScriptCore.get(target);
      if (latest) return latest();
      // A dependency has its version in its URL, and the browser may have had it from its cache.
      return (served.get(target) ?? (/[?&]v=/.test(target) ? current(target) : undefined))?.();
    },
  };
}

/** As Vite's module graph has it: without the base, the time of a hot update, or the mark of an import. */
function moduleUrl(target: string, base: string): string {
  const [path = '', query = ''] = target.slice(base.length - 1).split('?');
  const kept = query.split('&').filter((part) => !/^(t=\d+|import=?|)$/.test(part));
  const url = kept.length ? `${path}?${kept.join('&')}` : path;
  try {
    return decodeURI(url);
  } catch {
    return url;
  }
}

/** A plug-in's virtual module has a file name and no file. */
function readIfThere(file: string): string | undefined {
  try {
    return readFileSync(file, 'utf8');
  } catch {
    return undefined;
  }
}

/** Vite makes no map for plain JavaScript, whose lines it leaves in place. */
function identityMap(source: string, code: string): object {
  const mappings = code
    .split('\n')
    .map((text, line) => Array.from(text.matchAll(/^|[\w$]+|\S/g), ({ index }) => [index, 0, line, index]));
  return { version: 3, names: [], sources: [source], sourcesContent: [code], mappings };
}

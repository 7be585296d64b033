import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { targetOf } from './served-maps.js';

const MAX_KEPT_BYTES = 128 * 1024 * 1024;

/**
 * Returns what finds a script's map, and keeps it in `folder`, so that a report can still be read after the code
 * has changed and the dev server has restarted. `findServed` knows the scripts of `currentRelease`.
 */
export function keptMaps(
  folder: string,
  currentRelease: string,
  findServed: (url: string) => object | undefined,
): (url: string, release?: string) => string | undefined {
  const written = new Set<string>();
  return (url, release) => {
    const name = createHash('sha256')
      .update(`${release} ${targetOf(url)}`)
      .digest('hex');
    const path = join(folder, `${name}.json`);
    const served = release === currentRelease && findServed(url);
    if (!served) return existsSync(path) ? readFileSync(path, 'utf8') : undefined;
    const json = JSON.stringify(served);
    if (!written.has(name)) {
      mkdirSync(folder, { recursive: true });
      writeFileSync(path, json);
      written.add(name);
      removeOldest(folder);
    }
    return json;
  };
}

function removeOldest(folder: string): void {
  const files = readdirSync(folder).map((name) => ({ name, stats: statSync(join(folder, name)) }));
  let bytes = 0;
  for (const { name, stats } of files.sort((a, b) => b.stats.mtimeMs - a.stats.mtimeMs)) {
    bytes += stats.size;
    if (bytes > MAX_KEPT_BYTES) rmSync(join(folder, name), { force: true });
  }
}

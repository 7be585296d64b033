import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import { HttpError } from '../http-error.js';
import { pathSegments, type FindSourceMap } from '../maps/map-source.js';
import type { Database } from './database.js';

/** Of `--max-size`, for all maps together. */
const SHARE_OF_STORE = 1 / 4;

export interface UploadedMap {
  release: string;
  /** Of its script, within the build's folder. */
  path: string;
  /** Before compression. */
  size: number;
  gzipped: Buffer;
}

/** Replaces a map of the same release and path. To make room, it deletes the maps of the least recently used releases. */
export function saveMap(db: Database, { release, path, size, gzipped }: UploadedMap, maxBytes: number): void {
  const limit = Math.floor(maxBytes * SHARE_OF_STORE);
  db.transaction(() => {
    db.run(
      'REPLACE INTO source_maps (release, name, path, uploaded, size, bytes, content) VALUES (?, ?, ?, ?, ?, ?, ?)',
      release,
      path.replace(/.*\//, ''),
      path,
      Date.now(),
      size,
      gzipped.length,
      gzipped,
    );
    const others = releasesByLastUse(db).filter((one) => one.release !== release);
    let total = db.get<{ bytes: number }>('SELECT total(bytes) AS bytes FROM source_maps')!.bytes;
    for (const other of others) {
      if (total <= limit) break;
      db.run('DELETE FROM source_maps WHERE release = ?', other.release);
      total -= other.bytes;
    }
    if (total > limit)
      throw new HttpError(
        413,
        `The maps of this release would take more than ${limit} bytes, a quarter of --max-size.`,
      );
  });
}

/** A release is used when a map or a report of it arrives. */
function releasesByLastUse(db: Database): { release: string; bytes: number; used: number }[] {
  return db.all(
    `SELECT release, sum(bytes) AS bytes,
       max(max(uploaded), coalesce((SELECT max(last_seen) FROM releases WHERE releases.name = release), 0)) AS used
     FROM source_maps GROUP BY release ORDER BY used`,
  );
}

export function expireMaps(db: Database, before: number): void {
  for (const { release, used } of releasesByLastUse(db))
    if (used < before) db.run('DELETE FROM source_maps WHERE release = ?', release);
}

/** How many folders and names two paths have in common at their ends. Each of the map's that is left over counts against it. */
function matchScore(mapPath: string, segments: string[]): number {
  const own = mapPath.split('/');
  let common = 0;
  while (common < own.length && own.at(-1 - common) === segments.at(-1 - common)) common++;
  return common === own.length ? common : common - 0.5;
}

/** Looks only among the maps of the report's own release. A site may serve its build's folder under any path. */
export function uploadedMapFinder(db: Database): FindSourceMap {
  async function read(seq: number): Promise<string> {
    const content = db.blob('SELECT content FROM source_maps WHERE seq = ?', seq);
    if (!content) throw new Error('it has just been replaced or deleted');
    return String(await promisify(gunzip)(content));
  }

  return (scriptUrl, release = '') => {
    const segments = pathSegments(scriptUrl);
    const name = segments.at(-1) ?? '';
    if (!name || !db.get('SELECT 1 FROM source_maps WHERE release = ? LIMIT 1', release))
      return Promise.resolve({});
    const [best, second] = db
      .all<{ seq: number; path: string; size: number }>(
        'SELECT seq, path, size FROM source_maps WHERE release = ? AND name = ?',
        release,
        name,
      )
      .map((row) => ({ ...row, score: matchScore(row.path, segments) }))
      .sort((a, b) => b.score - a.score);
    if (!best)
      return Promise.resolve({ note: `No source map for ${name} was uploaded for release ${release}.` });
    if (best.score === second?.score)
      return Promise.resolve({
        note: `No source map for ${name}: both ${best.path} and ${second.path} could be this script.`,
      });
    const { seq, path, size } = best;
    return Promise.resolve({
      source: { name: `of ${path}`, stamp: `upload ${seq}`, bytes: size, read: () => read(seq) },
    });
  };
}

import { readdir, readFile, stat } from 'node:fs/promises';
import { basename, dirname, join, relative, sep } from 'node:path';
import { gzipSync } from 'node:zlib';
import { decodeJsonText } from '../../core/json/json-text.js';
import { cutText, oneLine } from '../../core/log/text.js';
import { commentsOf, labelsOf, readInlineMap } from '../collector/maps/map-files.js';
import { collectorRoot } from './collector-client.js';
import { parseCommandLine } from './flags.js';

const FLAGS = {
  release: { type: 'string' },
  to: { type: 'string' },
  token: { type: 'string' },
} as const;

const SCRIPT = /\.[cm]?js$/;
const REQUEST_TIMEOUT_MS = 120_000;
const MAX_QUOTED_LENGTH = 300;

/** The map of each script in a build, by the script's path: a file of its own, or the script itself if it is inline. */
async function findMaps(folder: string): Promise<Map<string, string>> {
  if (!(await stat(folder).catch(() => undefined))?.isDirectory())
    throw new Error(`${folder} is not a folder. Give the folder that your build wrote.`);
  const names = (await readdir(folder, { recursive: true })).filter(
    (name) => !name.split(sep).includes('node_modules'),
  );
  const files = new Set<string>();
  for (const name of names.filter((one) => SCRIPT.test(one) || one.endsWith('.map')).sort())
    if ((await stat(join(folder, name)).catch(() => undefined))?.isFile()) files.add(join(folder, name));
  const labels = new Map<string, Awaited<ReturnType<typeof labelsOf>>>();
  for (const path of files) if (path.endsWith('.map')) labels.set(path, await labelsOf(path));

  const maps = new Map<string, string>();
  for (const script of [...files].filter((path) => SCRIPT.test(path))) {
    const { mapPath, debugId, isInline } = await commentsOf(script);
    const named = (mapPath ? [mapPath, basename(mapPath)] : []).map((path) => join(dirname(script), path));
    const withDebugId = [...labels].find(([, label]) => debugId && label.debugId === debugId)?.[0];
    const map = withDebugId ?? [...named, `${script}.map`].find((path) => files.has(path));
    if (map || isInline) maps.set(script, map ?? script);
  }
  // A folder of maps alone, or a build whose scripts do not name theirs.
  const used = new Set(maps.values());
  for (const [path, { file = '' }] of labels) {
    const script = SCRIPT.test(file) ? join(dirname(path), file) : path.slice(0, -'.map'.length);
    if (!used.has(path) && SCRIPT.test(script) && !maps.has(script)) maps.set(script, path);
  }
  return maps;
}

/** A response that says the request itself was wrong, so that other maps may still go. */
class RejectedMap extends Error {}

function collectorClient(address: string, token: string | undefined) {
  // The address that pages upload to will do as well.
  const root = collectorRoot(address).replace(/\/reports\/$/, '/');
  return async (
    method: string,
    path: string,
    query: Record<string, string>,
    body?: RequestInit['body'],
  ): Promise<unknown> => {
    const response = await fetch(`${root}${path}?${new URLSearchParams(query).toString()}`, {
      method,
      body,
      headers: token ? { authorization: `Basic ${Buffer.from(`glowbug:${token}`).toString('base64')}` } : {},
      redirect: 'manual',
      signal: AbortSignal.timeout(REQUEST_TIMEOUT_MS),
    }).catch((error: Error) => {
      const reason = (error.cause as NodeJS.ErrnoException | undefined)?.code ?? error.message;
      throw new Error(`Cannot reach the collector at ${root}: ${reason}.`, { cause: error });
    });
    const { status, ok, headers } = response;
    const text = await response.text();
    if (ok && headers.get('content-type') === 'application/json') return JSON.parse(text) as unknown;
    if (status === 401)
      throw new Error(
        `The collector did not accept ${token ? 'the' : 'a request without a'} token. Set GLOWBUG_TOKEN to its token.`,
      );
    const reason = headers.get('content-type')?.includes('html')
      ? ''
      : ` ${oneLine(cutText(text, MAX_QUOTED_LENGTH))}`;
    if (status === 400 || status === 413) throw new RejectedMap(`status ${status}.${reason}`);
    throw new Error(
      `${root} did not take the maps: status ${status}.${reason} Is it the address of a current collector?`,
    );
  };
}

async function readMap(path: string): Promise<string> {
  if (!path.endsWith('.map')) return readInlineMap(path);
  return decodeJsonText(await readFile(path)).text;
}

export async function uploadMaps(args: string[]): Promise<void> {
  const { values, positionals } = parseCommandLine(args, FLAGS, true);
  const { release, to, token = process.env.GLOWBUG_TOKEN } = values;
  const [folder] = positionals;
  if (!folder || positionals.length > 1 || !release || !to)
    throw new Error(
      'Give one folder, a release and a collector: glowbug maps DIR --release NAME --to COLLECTOR',
    );
  const send = collectorClient(to, token);
  const maps = await findMaps(folder);
  if (!maps.size)
    throw new Error(`${folder} has no source maps. Turn them on in your bundler, and build again.`);

  const problems: string[] = [];
  for (const [script, map] of maps) {
    const noteProblem = (error: Error) => void problems.push(`${relative(folder, map)} (${error.message})`);
    const text = await readMap(map).catch(noteProblem);
    if (text === undefined) continue;
    const path = relative(folder, script).replaceAll(sep, '/');
    await send('PUT', 'api/maps', { release, path }, new Uint8Array(gzipSync(text))).catch((error: Error) => {
      if (!(error instanceof RejectedMap)) throw error;
      noteProblem(error);
    });
  }
  const uploaded = maps.size - problems.length;
  if (uploaded) {
    const { mapped } = (await send('POST', 'api/regroup', { release })) as { mapped: number };
    console.log(
      `Uploaded ${uploaded} source ${uploaded === 1 ? 'map' : 'maps'} for release ${oneLine(release)}.`,
    );
    if (mapped) console.log('The failures that came before them have been regrouped.');
  }
  if (problems.length) throw new Error(`Could not upload ${problems.join(', ')}`);
}

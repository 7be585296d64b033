import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { createRequire } from 'node:module';
import { gzipSync } from 'node:zlib';
import { HttpError } from '../http-error.js';

const RECORDER_PATH = /^\/glowbug(\.[\w-]+)*\.min\.js$/;
const STARTS_RECORDING = /^glowbug(\.full|\.loader)?\.min\.js$/;

/**
 * Runs the recorder with `reports`, beside the script, as the default of `upload.url`, and with `gzip`,
 * which lets it compress and send a summary from its first report. Only the browser knows that
 * address behind a proxy; in a worker only a stack names it. The page gets its own `glowbugConfig` back afterwards.
 */
const UPLOAD_BESIDE_SCRIPT = String.raw`((record) => {
  const script = globalThis.document?.currentScript?.src || /https?:.+?(?=:\d+:\d)/.exec(new Error().stack)?.[0];
  const folder = /^[^?#]*\//.exec(script)?.[0];
  const hadConfig = 'glowbugConfig' in globalThis;
  const config = globalThis.glowbugConfig;
  const upload = config?.upload ?? {};
  const url = folder + 'reports';
  const isOwn = (given) => !given || given === url || globalThis.location?.origin + given === url;
  const tag = globalThis.document?.currentScript?.dataset;
  if (!folder || typeof upload !== 'object' || !isOwn(upload.url) || !isOwn(tag?.upload)) return record();
  globalThis.glowbugConfig = { ...config, upload: { ...upload, url, gzip: upload.gzip ?? true } };
  try {
    record();
  } finally {
    if (hadConfig) globalThis.glowbugConfig = config;
    else delete globalThis.glowbugConfig;
  }
})`;

interface Served {
  plain: Buffer;
  zipped: Buffer;
  etag: string;
}

export const isRecorderPath = (path: string): boolean => RECORDER_PATH.test(path);

export const readBuiltFile = async (name: string): Promise<string> =>
  readFile(createRequire(import.meta.url).resolve(`glowbug/dist/${name}`), 'utf8');

async function prepare(name: string): Promise<Served> {
  const code = await readBuiltFile(name).catch((error: NodeJS.ErrnoException) => {
    const isAbsent = ['ENOENT', 'MODULE_NOT_FOUND'].includes(error.code ?? '');
    throw isAbsent ? new HttpError(404, 'The recorder has no file of this name.') : error;
  });
  // A hint to the compiler counts only on the first line.
  const hint = /^\/\/#.*\n/.exec(code)?.[0] ?? '';
  const plain = Buffer.from(
    STARTS_RECORDING.test(name)
      ? `${hint}${UPLOAD_BESIDE_SCRIPT}(function () {\n${code.slice(hint.length)}});\n`
      : code,
  );
  return {
    plain,
    zipped: gzipSync(plain),
    etag: `W/"${createHash('sha256').update(plain).digest('base64url')}"`,
  };
}

/** Returns the handler for a path that `isRecorderPath` accepts. Any page may load these, with no token. */
export function recorderFiles(): (
  request: IncomingMessage,
  response: ServerResponse,
  path: string,
) => Promise<void> {
  const files = new Map<string, Served>();
  return async ({ method, headers }, response, path) => {
    if (method !== 'GET' && method !== 'HEAD')
      throw new HttpError(405, 'The recorder is loaded by GET.', { allow: 'GET, HEAD' });
    const file = files.get(path) ?? (await prepare(path.slice(1)));
    files.set(path, file);
    const isZipped = /\bgzip\b(?!;\s*q=0(\.0*)?\s*(,|$))/.test(String(headers['accept-encoding']));
    const isFresh = headers['if-none-match'] === file.etag;
    response.writeHead(isFresh ? 304 : 200, {
      'content-type': 'text/javascript; charset=utf-8',
      'access-control-allow-origin': '*',
      'cross-origin-resource-policy': 'cross-origin',
      'x-content-type-options': 'nosniff',
      'cache-control': 'public, max-age=300',
      vary: 'Accept-Encoding',
      etag: file.etag,
      ...(isZipped && { 'content-encoding': 'gzip' }),
    });
    response.end(isFresh ? undefined : isZipped ? file.zipped : file.plain);
  };
}

import type { IncomingMessage } from 'node:http';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { asObject } from '../../../core/json/untrusted-json.js';
import { HttpError } from '../http-error.js';
import { decodeUpload, readUploadBody } from '../receive/upload-body.js';
import type { UploadedMap } from '../store/uploaded-maps.js';
import { MAX_MAP_BYTES } from './frame-locator.js';
import { isPlainName, withoutPrefix } from './map-source.js';

const MAX_RELEASE_LENGTH = 200;
const MAX_PATH_LENGTH = 1000;

export function releaseIn(query: URLSearchParams): string {
  const release = query.get('release') ?? '';
  if (release && release.length <= MAX_RELEASE_LENGTH && !/\p{Cc}/u.test(release)) return release;
  throw new HttpError(400, `release must be a name of 1 to ${MAX_RELEASE_LENGTH} characters.`);
}

function checkMap(text: string): void {
  let map;
  try {
    map = asObject(JSON.parse(text));
  } catch {
    throw new HttpError(400, 'The map is not valid JSON.');
  }
  if (map.version !== 3 || (typeof map.mappings !== 'string' && !Array.isArray(map.sections)))
    throw new HttpError(400, 'The file is not a source map of version 3.');
}

/** The map in a `PUT /api/maps?release=NAME&path=SCRIPT`, plain or gzipped. */
export async function readMapUpload(request: IncomingMessage, query: URLSearchParams): Promise<UploadedMap> {
  const release = releaseIn(query);
  const path = query.get('path') ?? '';
  if (path.length > MAX_PATH_LENGTH || !path.split('/').every(isPlainName))
    throw new HttpError(400, "path must be a script's path within the build, such as assets/app.js.");
  const text = withoutPrefix(decodeUpload(await readUploadBody(request, MAX_MAP_BYTES), MAX_MAP_BYTES));
  checkMap(text);
  return { release, path, size: Buffer.byteLength(text), gzipped: await promisify(gzip)(text) };
}

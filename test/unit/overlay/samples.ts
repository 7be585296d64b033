import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

let counter = 0;

export const text = (content) => ({ kind: 'text', text: content, size: Buffer.byteLength(content) });

export const http = (fields = {}) => ({
  api: 'fetch',
  method: 'GET',
  url: 'https://shop.example/api/cart',
  outcome: 'complete',
  status: 200,
  requestHeaders: [],
  responseHeaders: [],
  duration: 12,
  ...fields,
});

export const event = (fields = {}) => ({
  id: `sample-${++counter}`,
  timestamp: 1_700_000_000_000 + counter,
  priority: 6,
  priorityName: 'INFO',
  message: 'A message',
  extra: {},
  source: 'app',
  ...fields,
});

export const request = (fields = {}, envelope = {}) =>
  event({ source: 'http', http: http(fields), ...envelope });

const folder = join(
  process.env.GLOWBUG_SHARED ?? fileURLToPath(new URL('../../../../shared', import.meta.url)),
  'har',
);

/** HAR files that other tools exported, which are kept outside the repository. */
export const foreignHars = (existsSync(folder) ? readdirSync(folder) : [])
  .filter((name) => name.endsWith('.har'))
  .map((name) => ({
    name,
    path: join(folder, name),
    json: readFileSync(join(folder, name), 'utf8').replace(/^\ufeff/, ''),
  }));

export const NO_FOREIGN_HARS = !foreignHars.length && `no HAR files in ${folder}; set GLOWBUG_SHARED`;

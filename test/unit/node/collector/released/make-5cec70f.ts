// Writes a released collector's database, and its responses: node --import tsx make-5cec70f.ts path/to/its/cli.js
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { routesOf, USER_AGENTS } from '../../../../support/collector.js';
import {
  anError,
  anEvent,
  aRequest,
  startServerProcess,
  temporaryFolder,
} from '../../../../support/uploads.js';

const data = temporaryFolder();
const collector = await startServerProcess(process.execPath, [
  process.argv[2],
  'collect',
  '--port',
  '0',
  '--data',
  data,
]);
const { store, list, open } = routesOf(collector.url);
const frames = [{ function: 'checkOut', file: 'https://shop.example/app-B4x9kQ2z.js', line: 1, column: 900 }];
const ann = {
  url: 'https://shop.example/cart',
  release: '1.0',
  user: { id: 'ann' },
  userAgent: USER_AGENTS.Chrome,
};
const bob = { ...ann, release: '1.1', user: { id: 'bob' }, userAgent: USER_AGENTS.Firefox };
const shared = aRequest({}, { tab: 'a' });

await store([shared, anError('No order 17', frames, { tab: 'a', count: 3 })], { ...ann, id: 'FIRST' });
await store([shared, aRequest({ status: 500 }, { tab: 'a' })], { ...ann, id: 'SHARES' });
await store([anEvent({ message: 'épuisé', tab: 'b' })], { ...bob, id: 'SPLIT' });
await store([anError('No order 4', frames, { tab: 'b' })], { ...bob, id: 'SPLIT' });
await store([anEvent({ http: { url: 7 } })], { id: 'NOTE', reason: 'manual', note: 'It is slow' });

const [causes, reports] = [await list('causes'), await list('reports')];
const opened = await Promise.all(reports.map(({ id }) => open(id)));
await collector.stop();
writeFileSync(new URL('5cec70f.json', import.meta.url), JSON.stringify({ causes, reports, opened }));
writeFileSync(
  new URL('5cec70f.sqlite.gz', import.meta.url),
  gzipSync(readFileSync(join(data, 'reports.sqlite'))),
);

import assert from 'node:assert/strict';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { startCollector } from '../../src/node/index.js';
import { aReport, getJson, send, temporaryFolder, upload } from './uploads.js';

/** The JSON routes of the collector at `url`. */
export function routesOf(url, token) {
  const address = (path, query) => `${url}/${path}?${new URLSearchParams(query)}`;
  const get = (path, query) => getJson(address(path, query), token && { authorization: `Bearer ${token}` });
  return {
    url,
    get,
    async store(events, fields, headers) {
      const { status, text } = await upload(url, aReport(events, fields), headers);
      assert.equal(status, 200, text);
      return JSON.parse(text).id;
    },
    open: (id) => get('api/report', { id }),
    list: async (path, query) => (await get(`api/${path}`, query)).items,
    change: (method, path, query, headers = token && { authorization: `Bearer ${token}` }) =>
      send(address(`api/${path}`, query), { method, headers }),
  };
}

/** A collector in this process, which is closed after the test at the latest. */
export async function start(t, options) {
  const data = options?.data ?? temporaryFolder();
  const collector = await startCollector({ port: 0, ...options, data });
  let closed;
  const close = () => (closed ??= collector.close());
  t.after(close);
  return { ...routesOf(collector.url, options?.token), data, close };
}

export const USER_AGENTS = {
  Chrome:
    'Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/140.0.0.0 Safari/537.36',
  Firefox: 'Mozilla/5.0 (X11; Linux x86_64; rv:140.0) Gecko/20100101 Firefox/140.0',
  Safari: 'Mozilla/5.0 (Macintosh) AppleWebKit/605.1.15 (KHTML, like Gecko) Version/18.0 Safari/605.1.15',
};

/** A different word for each number, as numbers do not tell causes apart. */
export const wordFor = (number) => String(number).replace(/\d/g, (digit) => 'abcdefghij'[digit]);

/** A temporary folder with these files, by path. */
export function writeFiles(files) {
  const folder = temporaryFolder();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

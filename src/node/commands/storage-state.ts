import { readFile } from 'node:fs/promises';
import type { BrowserContextOptions } from 'playwright-core';
import { decodeJsonText } from '../../core/json/json-text.js';
import { asObject } from '../../core/json/untrusted-json.js';
import { parseJson } from '../../core/replay/parsed-request.js';

/** Reads a file in Playwright's format. The errors never quote it, because it holds the developer's credentials. */
export async function readStorageState(path: string): Promise<BrowserContextOptions['storageState']> {
  const bytes = await readFile(path).catch((cause: NodeJS.ErrnoException) => {
    const reason = cause.code === 'ENOENT' ? 'there is no such file' : cause.message;
    throw new Error(`Cannot read the storage state ${path}: ${reason}.`, { cause });
  });
  const { cookies, origins } = asObject(parseJson(decodeJsonText(bytes).text));
  const lists = [cookies ?? [], origins ?? []];
  if (!(cookies ?? origins) || !lists.every(Array.isArray))
    throw new Error(
      `${path} is not a storage state: it must be JSON with the lists "cookies" and "origins". "npx playwright open --save-storage=FILE URL" saves one.`,
    );
  return { cookies: cookies ?? [], origins: origins ?? [] } as BrowserContextOptions['storageState'];
}

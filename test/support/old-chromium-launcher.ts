import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { brotliDecompressSync } from 'node:zlib';
import { CHROME_ARGS } from './browsers.ts';

const PACKED = new URL('../external/node_modules/chromium-109/bin/chromium.br', import.meta.url);

/** A launcher for @web/test-runner with Chromium 109, the oldest on npm. Puppeteer no longer drives it. */
export function oldChromiumLauncher() {
  const pages = new Map();
  let folder;
  let browser;
  return {
    name: 'Chromium 109',
    type: 'playwright-core',
    concurrency: 1,
    async initialize() {
      const { chromium } = await import('playwright-core');
      folder = mkdtempSync(join(tmpdir(), 'glowbug-chromium-'));
      const executablePath = join(folder, 'chromium');
      writeFileSync(executablePath, brotliDecompressSync(readFileSync(PACKED)), { mode: 0o700 });
      browser = await chromium.launch({
        executablePath,
        args: CHROME_ARGS,
        chromiumSandbox: process.getuid() !== 0,
      });
    },
    async startSession(id, url) {
      pages.set(id, await browser.newPage());
      await pages.get(id).goto(url);
    },
    isActive: (id) => pages.has(id),
    getBrowserUrl: (id) => pages.get(id).url(),
    async stopSession(id) {
      const page = pages.get(id);
      pages.delete(id);
      await page.close();
      return {};
    },
    async stop() {
      await browser?.close();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}

import { existsSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const CHROME_NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome'];
const CHROME_PLACES = [
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  '/Applications/Chromium.app/Contents/MacOS/Chromium',
  `${process.env.HOME}/Applications/Google Chrome.app/Contents/MacOS/Google Chrome`,
  ...['PROGRAMFILES', 'PROGRAMFILES(X86)', 'LOCALAPPDATA'].map(
    (folder) => `${process.env[folder]}\\Google\\Chrome\\Application\\chrome.exe`,
  ),
];

export const CHROME_ARGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  // Chromium refuses to start as root with its sandbox on.
  ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
];

export function findOnPath(...names) {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

/** The Chromium that ships inside an npm package, with the libraries that a bare Linux lacks. */
async function packagedChromium() {
  if (process.platform !== 'linux') throw new Error('No Chrome found. Install it, or set CHROME_PATH.');
  const entry = import.meta.resolve('@sparticuz/chromium');
  const { default: chromium } = await import(entry);
  // The package unpacks these libraries by itself only on AWS Lambda.
  const { inflate } = await import(new URL('lambdafs.js', entry).href);
  const libraries = await inflate(fileURLToPath(new URL('../../bin/al2023.tar.br', entry)));
  const executablePath = await chromium.executablePath();
  // Its own font too, as a machine with no browser may have none.
  const fonts = join(dirname(executablePath), 'fonts');
  const env = { ...process.env, LD_LIBRARY_PATH: join(libraries, 'lib'), FONTCONFIG_PATH: fonts };
  return { executablePath, env, headless: 'shell' };
}

/**
 * Launch options for Puppeteer. `CHROME_PATH=packaged` picks the packaged browser even where another is installed.
 * `shell` prefers Chromium's headless shell, which is the same engine at half the CPU, but has no extensions and no
 * back/forward cache.
 */
export async function chromiumOptions({ shell = false } = {}) {
  const names = shell ? ['chromium-headless-shell', ...CHROME_NAMES] : CHROME_NAMES;
  const installed = process.env.CHROME_PATH || findOnPath(...names) || CHROME_PLACES.find(existsSync);
  const browser =
    installed && installed !== 'packaged'
      ? { executablePath: installed, headless: /headless.shell/.test(installed) ? 'shell' : true }
      : await packagedChromium();
  return { ...browser, args: CHROME_ARGS };
}

export const firefoxOptions = () => ({
  browser: 'firefox',
  executablePath: findOnPath('firefox-esr', 'firefox'),
  args: [],
});

export async function launchChromium({ shell = false, ...options } = {}) {
  const { default: puppeteer } = await import('puppeteer-core');
  const defaults = await chromiumOptions({ shell });
  return puppeteer.launch({ ...defaults, ...options, args: [...defaults.args, ...(options.args ?? [])] });
}

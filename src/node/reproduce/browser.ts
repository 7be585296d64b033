import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { delimiter, join } from 'node:path';
import type { Browser, BrowserType } from 'playwright-core';
import { requirePeer } from '../platform/optional-peer.js';

const FORBIDDEN = 403;
const LAUNCH_ERRORS: [sign: RegExp, reason: string][] = [
  [/X ?server|\$DISPLAY/i, '--headed needs a display'],
  [/No usable sandbox|sandboxing failed/i, 'its sandbox does not work here. In a container, run as root'],
];
const NAMES = [
  'chromium',
  'chromium-browser',
  'google-chrome',
  'google-chrome-stable',
  'chrome',
  'microsoft-edge',
];
const WINDOWS_PLACES = [
  'Google\\Chrome\\Application\\chrome.exe',
  'Microsoft\\Edge\\Application\\msedge.exe',
];
const MAC_PLACES = ['Google Chrome', 'Chromium', 'Microsoft Edge'].map(
  (name) => `/Applications/${name}.app/Contents/MacOS/${name}`,
);

function findBrowser(chromium: BrowserType): string {
  const { CHROME_PATH, PATH = '' } = process.env;
  if (CHROME_PATH) {
    if (existsSync(CHROME_PATH)) return CHROME_PATH;
    throw new Error(`CHROME_PATH is "${CHROME_PATH}", and no browser is there.`);
  }
  const programFolders = ['PROGRAMFILES', 'PROGRAMFILES(X86)', 'LOCALAPPDATA'].flatMap(
    (name) => process.env[name] ?? [],
  );
  const found = [
    ...NAMES.flatMap((name) =>
      PATH.split(delimiter)
        .filter(Boolean)
        .map((folder) => join(folder, name)),
    ),
    ...MAC_PLACES,
    ...WINDOWS_PLACES.flatMap((place) => programFolders.map((folder) => join(folder, place))),
    chromium.executablePath(),
  ].find(existsSync);
  if (found) return found;
  throw new Error('No browser was found. Install Chrome, Chromium or Edge, or set CHROME_PATH to one.');
}

function hostAndPort(origin: string): string {
  const { hostname, port, protocol } = new URL(origin);
  return `${hostname}:${port || (protocol === 'https:' ? 443 : 80)}`;
}

/**
 * Starts a browser that can reach only these origins. All other traffic goes to a proxy that rejects it. That also
 * stops what Playwright's routes do not see: redirects, and the sockets of workers.
 */
export async function launchBrowser(
  origins: string[],
  isHeaded: boolean,
  moreArgs: string[] = [],
): Promise<Browser> {
  const { chromium } = requirePeer<{ chromium: BrowserType }>('playwright-core', 'glowbug reproduce');
  const executablePath = findBrowser(chromium);
  const blockingProxy = createServer((_, response) => response.writeHead(FORBIDDEN).end()).unref();
  await once(blockingProxy.listen(0, '127.0.0.1'), 'listening');
  try {
    const browser = await chromium.launch({
      executablePath,
      // Chromium refuses to start as root with its sandbox on.
      chromiumSandbox: process.getuid?.() !== 0,
      headless: !isHeaded,
      args: [
        `--proxy-server=127.0.0.1:${(blockingProxy.address() as AddressInfo).port}`,
        `--proxy-bypass-list=<-loopback>;${origins.map(hostAndPort).join(';')}`,
        '--force-webrtc-ip-handling-policy=disable_non_proxied_udp',
        ...moreArgs,
      ],
    });
    return browser.on('disconnected', () => blockingProxy.close());
  } catch (cause) {
    blockingProxy.close();
    const { message } = cause as Error;
    const reason = LAUNCH_ERRORS.find(([sign]) => sign.test(message))?.[1] ?? message.split('\n')[0];
    throw new Error(`Cannot start ${executablePath}: ${reason}`, { cause });
  }
}

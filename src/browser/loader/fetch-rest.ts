import { sleep } from '../platform/clock.js';

const REST_FILE = 'glowbug.min.js';
const HEAD_POLL_MS = 10;

const loadOf = (element: HTMLElement): Promise<unknown> =>
  new Promise((resolve, reject) => {
    element.addEventListener('load', resolve);
    element.addEventListener('error', reject);
  });

/** `import()` cannot check a hash, but it uses a module that a preload has checked, and fails if that failed. */
function preload({ integrity, nonce, crossOrigin }: HTMLScriptElement, href: string): Promise<unknown> {
  const link = Object.assign(document.createElement('link'), {
    rel: 'modulepreload',
    href,
    integrity,
    nonce,
    crossOrigin,
  });
  return loadOf(document.head.appendChild(link)).finally(() => link.remove());
}

/**
 * Runs glowbug.min.js, from beside the loader or from the page's own tag for it. Settles once it has run or
 * failed to. `import()` needs no Trusted Types policy, and inherits the loader's CSP nonce.
 */
export async function fetchRest(loaderUrl: string, failures: number): Promise<unknown> {
  // The page's tag may be anywhere in <head>.
  while (document.readyState === 'loading' && !document.body) await sleep(HEAD_POLL_MS);
  const tag = document.querySelector<HTMLScriptElement>(`script[src*="${REST_FILE}"]`);
  if (tag && !failures) return loadOf(tag);
  const url = new URL(tag?.src ?? REST_FILE, loaderUrl);
  // A browser remembers an import that failed, and a cache may hold the file of another version.
  if (failures) url.searchParams.set('retry', `${failures}`);
  if (tag?.integrity) await preload(tag, url.href);
  return import(/* @vite-ignore */ url.href);
}

import type { Page } from '../../page/page.js';

/**
 * What a browser method throws is blamed on the script that called it, which for a patched method is ours. If that is
 * from another origin without CORS, the page's handlers get only "Script error.".
 */
export function warnOfOpaqueTag(page: Page): void {
  const { src, crossOrigin } = (globalThis.document?.currentScript ?? {}) as Partial<HTMLScriptElement>;
  if (!src?.startsWith('http') || typeof crossOrigin === 'string' || src.startsWith(`${location.origin}/`))
    return;
  page.listen('error', ({ message }: Partial<ErrorEvent> & Event) => {
    if (!message?.startsWith('Script error')) return;
    page.fault(
      'Its script is from another origin, and hides errors that pass through it: add crossorigin to the tag',
    );
  });
}

/** Where uploaders send. Recording those requests would feed each report into the next. */
export const uploadUrls = new Set<string>();

/** A path that no URL parser would change. */
const PLAIN_PATH = /^(?:\/[\w-][\w.-]*)+\/?(?:\?[\w.%=&+,:-]*)?$/;
const HTTP_ORIGIN = /^https?:\/\/[^/@]+(?=\/)/;

/** Resolved as the browser resolves it, or as given if it is no URL. */
export function absoluteUrl(url: string): string {
  const base = globalThis.document?.baseURI ?? globalThis.location?.href;
  // Parsing would be the costliest step of recording a call.
  const origin = PLAIN_PATH.test(url) ? HTTP_ORIGIN.exec(base)?.[0] : undefined;
  if (origin) return origin + url;
  try {
    return new URL(url, base).href;
  } catch {
    return url;
  }
}

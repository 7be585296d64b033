/** Where uploaders send. Recording those requests would feed each report into the next. */
export const uploadUrls = new Set<string>();

/** A path that no URL parser would change. */
const PLAIN_PATH = /^(?:\/[\w-][\w.-]*)+\/?(?:\?[\w.%=&+,:-]*)?$/;
let knownBase = '';
let knownOrigin: string | undefined;

/** Resolved as the browser resolves it, or as given if it is no URL. */
export function absoluteUrl(url: string): string {
  const base = globalThis.document?.baseURI ?? globalThis.location?.href;
  if (base !== knownBase) knownOrigin = /^https?:\/\/[^/@]+(?=\/)/.exec((knownBase = base))?.[0];
  // Parsing would be the costliest step of recording a call.
  if (knownOrigin && PLAIN_PATH.test(url)) return knownOrigin + url;
  try {
    return new URL(url, base).href;
  } catch {
    return url;
  }
}

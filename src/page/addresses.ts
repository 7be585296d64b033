/** Where uploaders send. Recording those requests would feed each report into the next. */
export const uploadUrls = new Set<string>();

/** Resolved as the browser resolves it, or as given if it is no URL. */
export function absoluteUrl(url: string): string {
  try {
    return new URL(url, globalThis.document?.baseURI ?? globalThis.location?.href).href;
  } catch {
    return url;
  }
}

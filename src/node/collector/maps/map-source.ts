/** Of a script's path, counted from its end. */
const MAX_PATH_SEGMENTS = 8;

/** A map that is not yet read. */
export interface MapSource {
  name: string;
  /** Changes when the map does. */
  stamp: string;
  bytes: number;
  read(): Promise<string>;
}

/** With no `source`, `note` says why. With one, it says why the map is in doubt. */
export interface FoundMap {
  source?: MapSource;
  note?: string;
}

/** Finds the map of a script, by the script's URL. Both arguments come from uploads. */
export type FindSourceMap = (scriptUrl: string, release?: string) => Promise<FoundMap>;

/** Editors put a byte-order mark before a map, and some servers a line that keeps it from running as script. */
export const withoutPrefix = (text: string): string => text.replace(/^\ufeff?(\)\]\}'?.*\n)?/, '');

/** Whether this can be the name of a file in a folder, and nothing else. */
export const isPlainName = (name: string): boolean => !/^\.{0,2}$|[/\\:\0]/.test(name);

/** The folders and name in a script's URL, or none if they could lead anywhere else. */
export function pathSegments(url: string): string[] {
  try {
    const segments = new URL(url, 'http://host').pathname.split('/').filter(Boolean).map(decodeURIComponent);
    return segments.every(isPlainName) ? segments.slice(-MAX_PATH_SEGMENTS) : [];
  } catch {
    return [];
  }
}

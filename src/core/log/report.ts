import type { Json, LogEvent } from './event.js';

/** The body of an upload. A report that had to be split arrives as several with one `id`. */
export interface Report {
  v: 1;
  /** Short enough for a person to quote, such as `K7QF-2M9X-TD4B`. */
  id: string;
  /** `manual` comes from `report()`, and may hold no error. */
  reason: 'error' | 'manual';
  /** Epoch milliseconds at which it was made. */
  timestamp: number;
  note?: string;
  release?: string;
  user?: Json;
  /** The page's address. */
  url?: string;
  userAgent?: string;
  environment?: Environment;
  /** The values of the keys that `capture.storage` names, masked. */
  storage?: { local: Record<string, string>; session: Record<string, string> };
  /** What the page looked like, if `capture.screen` is on. */
  screen?: ScreenRecording;
  events: LogEvent[];
  /**
   * The steps and requests that set the page up, where an earlier report has delivered them. A receiver that keeps
   * reports together can ignore them; whoever reads one report alone puts them before `events`.
   */
  earlier?: LogEvent[];
  /** In place of `earlier`, for a receiver that has offered to look those events up among the tab's earlier reports. */
  earlierRefs?: string[];
}

/** Each text is gzip in base64: see docs/formats.md. */
export interface ScreenRecording {
  v: 1;
  /** Epoch milliseconds. */
  end: number;
  /** Oldest first. Each is a JSON list of rrweb's events that begins with a snapshot. */
  segments: string[];
  /** The style sheets that the segments refer to, by key. */
  styles: Record<string, string>;
  /** Why the recorder gave up, if it did. */
  stopped?: 'busy' | 'large';
}

/** In CSS pixels. */
export type Viewport = { width: number; height: number };

/** What the page ran in. A worker has no viewport, pixel ratio, touch or colour scheme. */
export interface Environment {
  viewport?: Viewport;
  pixelRatio?: number;
  touch?: boolean;
  languages: string[];
  /** An IANA name, such as `Europe/Paris`. */
  timeZone: string;
  colorScheme?: 'light' | 'dark';
  online: boolean;
}

/** How reports go on the wire. */
export interface UploadFormat {
  contentType: string;
  encode(report: Report): string;
  /** Whether a report refused with this status is given up for good. */
  isFinal(status: number): boolean;
}

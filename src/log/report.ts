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
  events: LogEvent[];
}

/** How reports go on the wire. */
export interface UploadFormat {
  contentType: string;
  encode(report: Report): string;
  /** Whether a report refused with this status is given up for good. */
  isFinal(status: number): boolean;
}

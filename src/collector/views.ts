import type { LogEvent, StackFrame } from '../log/event.js';
import type { Report } from '../log/report.js';

// What the collector's web page is sent.

export interface CauseView {
  id: string;
  title: string;
  frame?: StackFrame;
  /** Of its latest failure. */
  release?: string;
  count: number;
  firstSeen: number;
  lastSeen: number;
  /** Failures on each of the last days (UTC), today last. */
  trend: number[];
}

export interface ReportSummary extends Omit<Report, 'events'> {
  received: number;
  /** Of its failure, if it has one. */
  title?: string;
}

/** `next`, given as the query parameter `after`, gets the following page. */
export interface Page<Item> {
  items: Item[];
  next?: string;
}

export interface SourceExcerpt {
  file: string;
  /** The number of the line that threw, and of the first of `lines`. */
  line: number;
  firstLine: number;
  lines: string[];
}

export interface ReportView extends ReportSummary {
  /** The report's own, and earlier ones of its tab that other reports delivered. Oldest first. */
  events: LogEvent[];
  earlierEvents: number;
  /** It has more than a page should be sent. */
  truncated?: boolean;
  excerpt?: SourceExcerpt;
}

/** What a page needs to report to the collector whose address, with its last slash, is `root`. */
export const scriptTag = (root: string): string =>
  `<script src="${root}glowbug.min.js" crossorigin></script>`;

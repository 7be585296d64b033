import type { LogEvent, StackFrame } from '../log/event.js';
import type { Report } from '../log/report.js';
import type { Suspect } from './explanation/responses.js';
import type { TimelineEntry } from './explanation/timeline.js';

// What the collector's web page is sent.

/** `regressed` is open again, as it came back after it was resolved. */
export type FailureStatus = 'open' | 'regressed' | 'resolved' | 'muted';

export interface FailureView {
  id: string;
  title: string;
  frame?: StackFrame;
  /** Of its latest failure. */
  release?: string;
  /** The origin of the pages that sent it, or empty. */
  site: string;
  status: FailureStatus;
  count: number;
  /** Among the reports that are kept. Where a report names no user, each tab is one. */
  people: number;
  firstSeen: number;
  lastSeen: number;
  /** Failures on each of the last days (UTC), today last. */
  trend: number[];
}

export interface Tally {
  name: string;
  count: number;
}

export interface FailureDetails extends FailureView {
  releases: Tally[];
  browsers: Tally[];
}

/** One failure in one report. */
export interface Occurrence extends Pick<ReportView, 'excerpt' | 'mapNotes' | 'recordedStack'> {
  report: ReportSummary;
  event: LogEvent;
  /** The last ones before it, and the number of those before them. */
  steps: { label: string; at: number }[];
  earlierSteps: number;
  /** The last entries up to the failure, and the number of those left out. */
  timeline: TimelineEntry[];
  earlierEntries: number;
  suspect?: Suspect;
  markdown: string;
}

export type FilterChoices = Record<'site' | 'release' | 'browser', string[]>;

/** The query parameters of a list. */
export type ListQuery = Partial<Record<keyof FilterChoices | 'after' | 'sort' | 'status', string>>;

export interface ReportSummary extends Omit<Report, 'events'> {
  received: number;
  /** Of its failure, if it has one. */
  title?: string;
  site?: string;
  browser?: string;
  /** Its user's id, or else their email or name. */
  person?: string;
  /** `/api/screen` has a recording of it. Lists do not say. */
  hasScreen?: boolean;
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
  /** Why its failure's scripts were not mapped, or why a map is in doubt. */
  mapNotes?: string[];
  /** Its failure's stack as the browser gave it, before any source map. */
  recordedStack?: string;
}

/** The response of `/api/report`. */
export interface ReportDetails extends ReportView {
  /** The failures that it counts towards. */
  failures: { id: string; title: string }[];
}

/** What a page needs to report to the collector whose address, with its last slash, is `root`. */
export const scriptTag = (root: string): string =>
  `<script src="${root}glowbug.min.js" crossorigin></script>`;

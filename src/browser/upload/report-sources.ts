import type { LogEvent } from '../../core/log/event.js';
import type { Report } from '../../core/log/report.js';

/** The time in which one person used the browser. A report holds the events of one session only. */
export interface UserSession {
  /** Epoch milliseconds. */
  since: number;
  /** Absent while nobody has signed in. */
  hash?: string;
  /** What `config.user` last gave for them. */
  user?: unknown;
  /** Absent if they did not sign in during this page load. */
  signedInAt?: number;
}

/** What a running recorder knows, and an uploader in a logger of its own does not. */
export interface ReportSources {
  /** Resolves once what other tabs and page loads have done to the record is known. */
  catchUp?(): Promise<unknown>;
  /** Logs whatever the captures still hold. */
  drain?(): void;
  pending?(): LogEvent[];
  /** Those of the record's latest `count` events that are from this tab's earlier page loads. */
  history?(count: number): Promise<LogEvent[]>;
  /** The session that an event belongs to, or with no event the current one. */
  sessionOf?(event?: LogEvent): UserSession | undefined;
  /** The URL, the user and the other members of a report with these events. */
  about?(session: UserSession | undefined, events: LogEvent[]): Partial<Report>;
  /** What to upload with. Default: the global `fetch`. */
  fetch?: typeof fetch;
}

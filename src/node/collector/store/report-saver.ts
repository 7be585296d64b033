import type { LogEvent } from '../../../core/log/event.js';
import type { Report } from '../../../core/log/report.js';
import { digestOf } from '../grouping/digest.js';
import { findOccurrences, type Occurrence } from '../grouping/occurrences.js';
import { tagsOf, type Tags } from '../grouping/tags.js';
import { HttpError } from '../http-error.js';
import type { Mappings } from '../maps/mapping.js';
import { countOccurrence, type CountOptions } from './count-occurrence.js';
import type { Database } from './database.js';
import { findContext, hasPart, keepContext, packPart, type PackedPart } from './parts.js';
import { identifyPerson } from './people.js';
import { noteRelease } from './releases.js';
import { appendToReport, insertReport, reportWithId, tabOf, type ReportRow } from './reports.js';
import { addScreen } from './screens.js';
import { withSeenEvents } from './seen-events.js';
import { wantsReport } from './wanted.js';

const MAX_REPORTS_AWAITED = 32;

export interface SaverOptions extends CountOptions {
  /** For all the parts of one report, before compression. */
  maxReportBytes?: number;
  now?: () => number;
}

/** What is known of an upload besides its report. */
export interface UploadContext {
  origin?: string;
  sender?: string;
  mappings?: Mappings;
  /** It has only the report's failures, and asks whether the rest is wanted. */
  isSummary?: boolean;
}

export interface Saved {
  /** The events that were new. */
  fresh: LogEvent[];
  isNewReport: boolean;
  hasAlerts: boolean;
  /** For a summary: whether the whole report should follow. If not, its failures have been counted. */
  isWanted?: boolean;
}

interface Upload {
  report: Report;
  tags: Tags;
  sender: number;
  occurrences: Occurrence[];
  /** None for a summary. */
  part?: PackedPart;
}

async function prepare(
  report: Report,
  { origin, sender = '', mappings, isSummary }: UploadContext,
): Promise<Upload> {
  const { events, earlier, earlierRefs, storage } = report;
  const tags = tagsOf(report, origin);
  const mapped = [...(mappings ?? [])].filter(([, { frames }]) => Object.keys(frames).length);
  return {
    report,
    tags,
    sender: parseInt(digestOf(sender).slice(0, 4), 16),
    occurrences: findOccurrences(events, tags, mappings),
    part: isSummary ? undefined : await packPart({ events, earlier, earlierRefs, storage, mappings: mapped }),
  };
}

/**
 * Returns the function that stores a report, and resolves once it is on disk. Reports that arrive together share one
 * commit, as the sync is most of its cost.
 */
export function createReportSaver(
  db: Database,
  options: SaverOptions = {},
): (report: Report, context?: UploadContext) => Promise<Saved> {
  const waiting: { upload: Upload; resolve(saved: Saved): void; reject(error: unknown): void }[] = [];

  function commit(): void {
    const batch = waiting.splice(0);
    try {
      const results = db.transaction(() => batch.map(({ upload }) => save(db, upload, options)));
      results.forEach((result, index) =>
        result instanceof HttpError ? batch[index]!.reject(result) : batch[index]!.resolve(result),
      );
    } catch (error) {
      for (const one of batch) one.reject(error);
    }
  }

  /** Waits for as long as each turn of the event loop brings another report. */
  function commitWhenQuiet(waitingBefore: number): void {
    const isGrowing = waiting.length > waitingBefore && waiting.length < MAX_REPORTS_AWAITED;
    if (isGrowing) setImmediate(commitWhenQuiet, waiting.length);
    else commit();
  }

  return async (report, context = {}) => {
    const upload = await prepare(report, context);
    return new Promise((resolve, reject) => {
      if (waiting.push({ upload, resolve, reject }) === 1) setImmediate(commitWhenQuiet, 0);
    });
  };
}

function save(db: Database, upload: Upload, options: SaverOptions): Saved | HttpError {
  const { maxReportBytes = Infinity, now = Date.now } = options;
  const { report, tags, sender, occurrences, part } = upload;
  const received = now();
  const pageLoads = [...(report.earlier ?? []), ...report.events].filter(
    ({ source, extra }) => source === 'navigation' && extra.type === 'load',
  );
  const { id, known } = findEarlierPart(db, report.id, upload);
  // The rest of a report is always wanted once a part of it is stored.
  if (!part && (known || wantsReport(db, { ...upload, pageLoads }, received)))
    return { fresh: [], isNewReport: false, hasAlerts: false, isWanted: true };
  const isRepeat = !!part && !!known && hasPart(db, known.seq, part);
  if (part && !isRepeat && (known?.size ?? 0) + part.size > maxReportBytes)
    return new HttpError(
      413,
      `The report, with all its parts, would be larger than ${maxReportBytes} bytes.`,
    );

  noteRelease(db, tags, received);
  const tab = tabOf(report);
  const person = known?.person ?? identifyPerson(db, { site: tags.site, user: report.user, tab }, received);
  const context = part && tab ? findContext(db, { seq: known?.seq, tab, person }, report.earlierRefs) : [];
  if (!context || (!tab && report.earlierRefs?.length))
    return new HttpError(
      409,
      'Some of the events in "earlierRefs" are not kept here. Send them as "earlier".',
    );
  const arrival = { ...tags, received, person, sender, pageLoads };
  const stored = part && (known ?? insertReport(db, { ...report, id }, { ...arrival, tab }));
  if (stored && !isRepeat) {
    appendToReport(db, stored, report, part, occurrences.at(-1)?.title);
    keepContext(db, stored.seq, context);
  }
  if (stored && report.screen) addScreen(db, stored.seq, report.screen);
  return withSeenEvents(db, received, (seen) => {
    const alerts = occurrences
      .filter(({ event }) => seen.addCounted(event))
      .map((occurrence) => countOccurrence(db, occurrence, { ...arrival, report: stored?.seq }, options));
    return {
      fresh: report.events.filter(seen.addEvent),
      isNewReport: !!stored && !known,
      hasAlerts: alerts.includes(true),
      isWanted: part ? undefined : false,
    };
  });
}

/** A phone's address may change between parts. Then the tab's random id and the report's time must match. */
function isSameSender(known: ReportRow, { report, tags, sender }: Upload): boolean {
  const { user, userAgent } = JSON.parse(known.json) as Report;
  const tab = tabOf(report) ?? (report.events.length ? null : known.tab);
  // A part with only a screen recording names no tab, and may have come first.
  const isSameTab =
    tab === known.tab || (!known.tab && known.timestamp === report.timestamp && known.sender === sender);
  const isSameVisitor =
    (!known.site || !tags.site || known.site === tags.site) &&
    userAgent === report.userAgent &&
    JSON.stringify(user) === JSON.stringify(report.user) &&
    isSameTab;
  return isSameVisitor && (known.sender === sender || (!!tab && known.timestamp === report.timestamp));
}

/** Nobody can add to another's report: their own is kept under a longer id. */
function findEarlierPart(db: Database, id: string, upload: Upload): { id: string; known?: ReportRow } {
  const known = reportWithId(db, id);
  if (!known || isSameSender(known, upload)) return { id, known };
  const { report, tags, sender } = upload;
  const suffix = digestOf([tags.site, report.user, report.userAgent, tabOf(report) ?? sender]).slice(0, 6);
  return findEarlierPart(db, `${id}-${suffix.toUpperCase()}`, upload);
}

import type { LogEvent } from '../../core/log/event.js';
import { ERR, toPriority } from '../../core/log/priorities.js';
import type { Report } from '../../core/log/report.js';
import { createWriter, type FilteredWriter } from '../../core/log/writer.js';
import { absoluteUrl, uploadUrls } from '../platform/urls.js';
import type { Database } from '../platform/database.js';
import type { EffectScope } from '../platform/effect-scope.js';
import { createDeduplicator } from '../platform/deduplicator.js';
import type { UploadOptions } from '../../core/config/upload-options.js';
import { asContext } from './outbox/unsent.js';
import type { ReportSources, UserSession } from './report-sources.js';
import { isBreadcrumb } from './trigger/breadcrumbs.js';
import { createOutbox } from './outbox/outbox.js';
import { createTransport } from './transport/transport.js';
import { createContext } from './trigger/context.js';
import { newReportId } from './trigger/report-id.js';
import { withoutRuleFailures } from './trigger/rule-failures.js';

export interface UploadWriter extends FilteredWriter {
  /** Uploads now, and resolves to the report's id. */
  report(note?: string): Promise<string>;
  /** Why a report has not been delivered; nothing once it has. */
  whyWaiting(reportId: string): string | undefined;
  /** Forgets the context from before this time. */
  forgetBefore(timestamp: number): void;
  /** While muted, no event counts as a failure. */
  setMuted(isMuted: boolean): void;
}

/** A report waits this long for related failures, and for the request behind them to end. */
const GATHER_MS = 250;
/** After a burst of reports, failures share one report for each interval. */
const BURST_REPORTS = 5;
const REPORT_INTERVAL_MS = 5000;
const COUNT_INTERVAL_MS = 30_000;
/** Other tabs' events lie between the ones that a report needs, so more are read than it can take. */
const HISTORY_READ_FACTOR = 10;

/** Holds the latest events, and reports them when one is a failure. */
export function createUploadWriter(
  scope: EffectScope,
  database: Database,
  options: UploadOptions,
  sources: ReportSources = {},
): UploadWriter {
  const {
    on = ERR,
    sample = 1,
    context: maxEvents = 100,
    maxContextBytes: maxBytes = 2 * 1024 * 1024,
  } = options;
  const url = absoluteUrl(options.url);
  uploadUrls.add(url);
  const triggers =
    typeof on === 'function'
      ? on
      : (event: LogEvent) => event.priority <= toPriority(on) && event.extra.thirdParty !== true;
  const context = createContext({ maxEvents, maxBytes });
  /** The failures whose report was left out by `sample`. */
  const unsampled = new WeakSet<LogEvent>();
  let addingHistory: Promise<void> | undefined;
  /** The outbox also sends what other page loads left, whose events are not this one's context. */
  const ownReportIds = new Set<string>();
  let isMuted = false;
  /** A rate limit: each report moves this on by an interval, and reports wait once it is more than a burst ahead. */
  let quietAt = 0;

  const reportSoon = scope.throttled(reportFailures, GATHER_MS);
  const deduplicator = createDeduplicator<LogEvent>(scope, COUNT_INTERVAL_MS, (event) => {
    context.addFailure(event);
    reportSoon(Math.max(GATHER_MS, quietAt - Date.now() - BURST_REPORTS * REPORT_INTERVAL_MS));
  });

  function write(event: LogEvent): void {
    if (isMuted) return context.add(asContext(event));
    if (event.source === 'glowbug' || !triggers(event)) return context.add(event);
    deduplicator.add(event);
    if (scope.isUnloading) makeErrorReports();
  }

  /** Events that were never written here must still pass this writer's filters. */
  const filtered = (events: LogEvent[] = []) => scope.guard(() => events.filter(writer.accepts)) ?? [];

  /** A failure that fits no session, as after the clock was set back, goes with the current one. */
  function sessionFor(failure?: LogEvent): { session?: UserSession; belongs: (event: LogEvent) => boolean } {
    const session = (failure && sources.sessionOf?.(failure)) ?? sources.sessionOf?.();
    return { session, belongs: (event) => event === failure || sources.sessionOf?.(event) === session };
  }

  /** A failure that sampling left out must not count after all, though a replay may need its response. */
  function withoutUnsampled(events: LogEvent[]): LogEvent[] {
    return events.flatMap((event) =>
      !unsampled.has(event) ? event : isBreadcrumb(event) ? asContext(event) : [],
    );
  }

  function makeReport(
    cause: Pick<Report, 'reason' | 'note'>,
    { session, belongs }: ReturnType<typeof sessionFor>,
  ): string {
    const id = newReportId();
    ownReportIds.add(id);
    const taken = context.take(filtered(scope.guard(() => sources.pending?.())), belongs);
    const events = cause.reason === 'manual' ? taken : withoutUnsampled(taken);
    const about = scope.guard(() => sources.about?.(session, events));
    quietAt = Math.max(quietAt, Date.now()) + REPORT_INTERVAL_MS;
    outbox.add({ v: 1, id, timestamp: Date.now(), ...about, ...cause, events });
    return id;
  }

  /** One report for each user who has had a failure. */
  function makeErrorReports(): void {
    for (let failure = context.firstFailure(); failure; failure = context.firstFailure()) {
      const owner = sessionFor(failure);
      if (Math.random() < sample) makeReport({ reason: 'error' }, owner);
      else for (const event of context.dismissFailures(owner.belongs)) unsampled.add(event);
    }
  }

  /** The events of a report that was not wanted go back into the context, for one that is. */
  function restoreContext({ id, events }: Report): void {
    const isContext = (event: LogEvent) => !triggers(event) && !isBreadcrumb(event);
    if (ownReportIds.has(id)) context.prepend(scope.guard(() => events.filter(isContext)) ?? []);
  }

  async function addHistory(): Promise<void> {
    const history = (await sources.history?.(maxEvents * HISTORY_READ_FACTOR)) ?? [];
    context.prepend(filtered(withoutRuleFailures(history)));
  }

  /** Brings the context up to date for a report. */
  async function prepare(): Promise<void> {
    addingHistory ??= addHistory().catch(scope.reportError);
    await Promise.all([addingHistory, sources.catchUp?.()]);
    sources.drain?.();
    deduplicator.flush();
  }

  async function reportFailures(): Promise<void> {
    if (context.firstFailure()) await prepare();
    scope.guard(makeErrorReports);
    await outbox.deliver();
  }

  function flush(): Promise<void> {
    sources.drain?.();
    deduplicator.flush();
    return reportFailures();
  }

  const writer = createWriter({ write, flush, shutdown: () => flush().then(scope.stop) });
  // A hidden page may never run again, so this waits for nothing.
  scope.onHide(() => {
    if (scope.isUnloading || context.firstFailure()) deduplicator.flush();
    makeErrorReports();
    return outbox.deliver();
  });
  const outbox = createOutbox(
    scope,
    database,
    url,
    createTransport(scope, url, options, sources.fetch),
    options.gzip,
    restoreContext,
  );

  return Object.assign(writer, {
    async report(note?: string) {
      await prepare();
      const id = makeReport({ reason: 'manual', note }, sessionFor());
      await outbox.deliverNow();
      return id;
    },
    whyWaiting: outbox.whyWaiting,
    forgetBefore: context.forgetBefore,
    setMuted(muted: boolean) {
      isMuted = muted;
    },
  });
}

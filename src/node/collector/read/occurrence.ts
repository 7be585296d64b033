import type { LogEvent } from '../../../core/log/event.js';
import { endOf, finalId } from '../../../core/log/order.js';
import { ERR } from '../../../core/log/priorities.js';
import { toMarkdown } from '../../../core/formats/markdown/markdown-summary.js';
import { timelineOf } from '../../../core/formats/explanation/timeline.js';
import { withDetails, withLateResponses } from '../../../core/formats/explanation/timeline-details.js';
import { findSuspect } from '../../../core/formats/explanation/suspect-response.js';
import { failureContextOf } from '../../../core/replay/failure-context.js';
import type { Occurrence, ReportView } from '../../../core/formats/collector-api.js';

const MAX_STEPS = 12;
const MAX_ENTRIES = 30;

/** A failed request's pending snapshot may be all that there is of it, so here it counts as the failure. */
const settled = (event: LogEvent): LogEvent =>
  event.priority <= ERR ? { ...event, id: finalId(event) } : event;

const thrownLine = ({ excerpt }: ReportView) => excerpt?.lines[excerpt.line - excerpt.firstLine];

export const summaryOf = (report: ReportView, eventId?: string): string =>
  toMarkdown({ ...report, events: report.events.map(settled) }, { eventId }, thrownLine(report));

/** One failure of a report, by default its last, with what led to it. */
export function occurrenceIn(report: ReportView, eventId?: string): Occurrence | undefined {
  const { events: all, storage, excerpt, mapNotes, recordedStack, ...summary } = report;
  const failed = all.filter(({ priority }) => priority <= ERR).map(settled);
  const event = failed.find(({ id }) => eventId === id || eventId === `${id}.pending`) ?? failed.at(-1);
  if (!event) return undefined;
  // The story is that of a report's last failure, so the later ones are left out.
  const later = new Set(failed.slice(failed.indexOf(event) + 1).map(({ id }) => id));
  const end = endOf(event);
  const events = all.map(settled).filter(({ id, timestamp }) => timestamp <= end && !later.has(id));
  const context = failureContextOf({ events, url: report.url });
  const steps = context.steps.map(({ label, at }) => ({ label, at }));
  const entries = withLateResponses(timelineOf(context.events), context.events, end);
  // A burst of requests or logs must not push out what the user did.
  const lastSteps = entries.filter(({ kind }) => kind === 'step').slice(-MAX_STEPS);
  const timeline = entries.filter(
    (entry, index) => index >= entries.length - MAX_ENTRIES || lastSteps.includes(entry),
  );
  return {
    report: summary,
    event,
    excerpt,
    mapNotes,
    recordedStack,
    steps: steps.slice(-MAX_STEPS),
    earlierSteps: Math.max(0, steps.length - MAX_STEPS),
    timeline: timeline.map((entry) => withDetails(entry, context.events)),
    earlierEntries: entries.length - timeline.length,
    suspect: findSuspect(event, context.events, thrownLine(report)),
    markdown: summaryOf(
      { ...report, events },
      event.error && event.source !== 'server' && event.source !== 'glowbug' ? event.id : undefined,
    ),
  };
}

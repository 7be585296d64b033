import type { ReportView } from '../../../core/formats/collector-api.js';
import { asText } from '../../../core/json/untrusted-json.js';
import { ERR } from '../../../core/log/priorities.js';
import { cutText } from '../../../core/log/text.js';
import type { OpenedReport } from '../store/open-report.js';
import { frameKey, framesOf, withMapping } from './mapping.js';
import type { StackMapper } from './stack-mapper.js';

const MAX_NOTES = 5;
const MAX_STACK_LENGTH = 10_000;

/**
 * The report with its stacks in the original source, and the lines around one event's error: by default the last
 * failure's. Frames that were mapped on arrival stay as they are. `mapper` is asked for the rest, as maps can come later.
 */
export async function withOriginalStacks(
  { report, mappings: onArrival }: OpenedReport,
  mapper?: StackMapper,
  eventId = report.events.findLast((event) => event.priority <= ERR)?.id,
): Promise<ReportView> {
  const mappings = new Map(onArrival);
  const unfinished = report.events.filter((event) =>
    framesOf(event).some((frame) => !mappings.get(event.id)?.frames[frameKey(frame)]),
  );
  for (const [id, late] of (await mapper?.mapEvents(unfinished, report.release, report.userAgent)) ?? []) {
    const stored = mappings.get(id);
    const frames = { ...late.frames, ...stored?.frames };
    mappings.set(id, { frames, culprit: stored?.culprit ?? late.culprit, notes: late.notes });
  }
  const events = report.events.map((event) =>
    mappings.has(event.id) ? withMapping(event, mappings.get(event.id)!) : event,
  );
  const { culprit, notes = [] } = mappings.get(eventId ?? '') ?? {};
  const { error, http } = report.events.find(({ id }) => id === eventId) ?? {};
  const stack = asText(error?.stack ?? http?.caller?.stack);
  return {
    ...report,
    events,
    excerpt: culprit?.excerpt,
    recordedStack: stack && cutText(stack, MAX_STACK_LENGTH),
    mapNotes: notes.length ? notes.slice(0, MAX_NOTES) : undefined,
  };
}

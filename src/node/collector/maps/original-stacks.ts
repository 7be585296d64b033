import { ERR } from '../../../core/log/priorities.js';
import type { Database } from '../store/database.js';
import type { ReportView } from '../../../core/formats/collector-api.js';
import { frameKey, framesOf, withMapping, type Mapping } from './mapping.js';
import type { StackMapper } from './stack-mapper.js';

const MAX_NOTES = 5;

/**
 * The report with its stacks in the original source, and the lines around one event's error: by default the last
 * failure's. What was mapped on arrival stands. `mapper` is asked for the rest, as maps can be added later.
 */
export async function withOriginalStacks(
  db: Database,
  report: ReportView,
  mapper?: StackMapper,
  eventId = report.events.findLast((event) => event.priority <= ERR)?.id,
): Promise<ReportView> {
  const mappings = new Map<string, Mapping>();
  const unfinished = report.events.filter((event) => {
    const frames = framesOf(event);
    // Every column, as a file that no collector has migrated yet lacks this one.
    const row = frames.length
      ? db.get<{ mapping?: string }>('SELECT * FROM events WHERE id = ?', event.id)
      : undefined;
    if (row?.mapping) mappings.set(event.id, JSON.parse(row.mapping) as Mapping);
    return frames.some((frame) => !mappings.get(event.id)?.frames[frameKey(frame)]);
  });
  for (const [id, late] of (await mapper?.mapEvents(unfinished, report.release)) ?? []) {
    const stored = mappings.get(id);
    const frames = { ...late.frames, ...stored?.frames };
    mappings.set(id, { frames, culprit: stored?.culprit ?? late.culprit, notes: late.notes });
  }
  const events = report.events.map((event) =>
    mappings.has(event.id) ? withMapping(event, mappings.get(event.id)!) : event,
  );
  const { culprit, notes = [] } = mappings.get(eventId ?? '') ?? {};
  return {
    ...report,
    events,
    excerpt: culprit?.excerpt,
    mapNotes: notes.length ? notes.slice(0, MAX_NOTES) : undefined,
  };
}

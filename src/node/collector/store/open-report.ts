import type { ReportView } from '../../../core/formats/collector-api.js';
import { withSoundDetails } from '../../../core/formats/events/checked-event.js';
import type { LogEvent } from '../../../core/log/event.js';
import { finalId, PENDING } from '../../../core/log/order.js';
import type { Mappings } from '../maps/mapping.js';
import { measureJson } from '../receive/json-size.js';
import type { Database } from './database.js';
import { CONTEXT_EVENTS, parsePart, partsOf, readPartText, type Part } from './parts.js';
import { findReport, toSummary, type ReportRow } from './reports.js';
import { hasScreen } from './screens.js';

/** Parts can be added to a report without end, so what is opened has limits of its own. */
const OWN = { events: 20_000, characters: 32 * 1024 * 1024, values: 1_000_000 };
const CONTEXT = { events: CONTEXT_EVENTS, characters: 8 * 1024 * 1024, values: 200_000 };
/** A request that was in flight for this report ends in one of the tab's next few. */
const LATER_PARTS = 5;

export interface OpenedReport {
  report: ReportView;
  /** What the source maps said on arrival. */
  mappings: Mappings;
}

interface Found {
  event: LogEvent;
  /** Orders events of one time as they arrived. */
  part: number;
  index: number;
}

/** Returns a function that takes each event's size off the limits, and says whether it still fitted. */
function budget(limits: typeof OWN): (event: LogEvent) => boolean {
  let { events, characters, values } = limits;
  return (event) => {
    if (Math.min(events, characters, values) < 0) return false;
    const json = JSON.stringify(event);
    events--;
    characters -= json.length;
    values -= measureJson(json).values;
    return Math.min(events, characters, values) >= 0;
  };
}

function contextPartsOf(db: Database, { seq, tab, person }: ReportRow): number[] {
  const later = db.all<{ part: number }>(
    `SELECT part FROM reports CROSS JOIN report_parts ON report = seq
     WHERE tab = ? AND person = ? AND seq > ? AND is_own ORDER BY seq LIMIT ${LATER_PARTS}`,
    tab,
    person,
    seq,
  );
  return [...new Set([...later.map(({ part }) => part), ...partsOf(db, seq, 'context')])].sort(
    (a, b) => b - a,
  );
}

/** A report with the events that led up to it: the recorder does not send again what an earlier report delivered. */
export function openReport(db: Database, id: string): OpenedReport | undefined {
  const row = findReport(db, id);
  if (!row) return undefined;
  const found = new Map<string, Found>();
  const mappings: Mappings = new Map();

  /** Reads a part, and takes those of its events that are wanted, newest first. */
  function gather(seq: number, isWanted: (event: LogEvent) => boolean): Part {
    const part = parsePart(readPartText(db, seq));
    for (const [index, event] of [...part.events.entries()].reverse())
      if (!found.has(event.id) && isWanted(event)) found.set(event.id, { event, part: seq, index });
    for (const [eventId, mapping] of part.mappings) if (found.has(eventId)) mappings.set(eventId, mapping);
    return part;
  }

  let truncated: true | undefined;
  let storage: Part['storage'];
  const fitsOwn = budget(OWN);
  const repeated = new Map<string, LogEvent>();
  const named = new Set<string>();
  for (const seq of partsOf(db, row.seq, 'own')) {
    if (truncated) break;
    const part = gather(seq, (event) => {
      if (!fitsOwn(event)) truncated = true;
      return !truncated;
    });
    storage = part.storage ?? storage;
    for (const ref of part.earlierRefs ?? []) named.add(ref);
    for (const event of part.earlier ?? [])
      if (!repeated.has(finalId(event)) && fitsOwn(event)) repeated.set(finalId(event), event);
  }

  const own = new Set([...found.values()].map(({ event }) => event));
  const end = Math.max(...[...own].map(({ timestamp }) => timestamp), own.size ? 0 : row.timestamp);
  const fitsContext = budget(CONTEXT);
  // The steps and responses that the report names may lie further back than the tab's latest events.
  const isContext = (event: LogEvent) =>
    repeated.has(event.id) ||
    named.has(event.id) ||
    (event.tab === row.tab && event.timestamp <= end && fitsContext(event));
  for (const seq of contextPartsOf(db, row))
    for (const event of gather(seq, isContext).earlier ?? [])
      if (named.has(finalId(event)) && !repeated.has(finalId(event))) repeated.set(finalId(event), event);
  for (const [index, event] of [...repeated.values()].entries())
    if (!found.has(event.id)) found.set(event.id, { event, part: 0, index });

  // A request that one report had in flight and another has finished is one request.
  for (const eventId of [...found.keys()]) found.delete(eventId + PENDING);
  const events = [...found.values()]
    .sort((a, b) => a.event.timestamp - b.event.timestamp || a.part - b.part || a.index - b.index)
    .map(({ event }) => event);
  const earlierEvents = events.filter((event) => !own.has(event)).length;
  const report = {
    ...toSummary(row),
    storage,
    hasScreen: hasScreen(db, row.seq) || undefined,
    events: events.map(withSoundDetails),
    earlierEvents,
    truncated,
  };
  return { report, mappings };
}

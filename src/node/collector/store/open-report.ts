import { PENDING } from '../../../core/log/order.js';
import type { LogEvent } from '../../../core/log/event.js';
import type { Database } from './database.js';
import { findReport, toSummary } from './reports.js';
import { withSoundDetails } from '../../../core/formats/events/checked-event.js';
import { measureJson } from '../receive/json-size.js';
import type { ReportView } from '../../../core/formats/collector-api.js';

/** Parts can be added to a report without end, so what is opened has limits of its own. */
const OWN = { events: 20_000, characters: 32 * 1024 * 1024, values: 1_000_000 };
const EARLIER = { events: 300, characters: 8 * 1024 * 1024, values: 200_000 };

/** A report with the events that led up to it: the recorder does not send again what an earlier report delivered. */
export function openReport(db: Database, id: string): ReportView | undefined {
  const row = findReport(db, id);
  if (!row) return undefined;
  const found = new Map<number, LogEvent>();

  /** Returns whether all of them fitted. */
  function gather(rows: { seq: number }[], limits: typeof OWN, until = Infinity): boolean {
    let { events, characters, values } = limits;
    for (const { seq } of rows) {
      if (found.has(seq)) continue;
      const json = db.get<{ json: string }>('SELECT json FROM events WHERE seq = ?', seq)?.json;
      if (!json) continue;
      events--;
      characters -= json.length;
      values -= measureJson(json).values;
      if (events < 0 || characters < 0 || values < 0) return false;
      const event = JSON.parse(json) as LogEvent;
      if (event.timestamp <= until) found.set(seq, withSoundDetails(event));
    }
    return true;
  }

  const ownRows = db.all<{ seq: number }>(
    `SELECT DISTINCT seq FROM runs CROSS JOIN events ON seq BETWEEN first AND last
     WHERE runs.report = ? ORDER BY first DESC, seq DESC LIMIT ?`,
    row.seq,
    OWN.events + 1,
  );
  const whole = gather(ownRows, OWN);
  const own = new Set(found.values());
  // The steps and answers that the report names may lie further back than the tab's latest events.
  const { earlierIds = [] } = JSON.parse(row.json) as { earlierIds?: string[] };
  const seqOf = (eventId: string) =>
    db.get<{ seq: number }>('SELECT seq FROM events WHERE id = ?', eventId) ?? [];
  gather(earlierIds.flatMap(seqOf), { ...EARLIER, events: earlierIds.length });
  const latest = inOrder(found).findLast((event) => event.tab);
  if (latest) {
    const earlierRows = db.all<{ seq: number }>(
      `SELECT seq FROM runs CROSS JOIN events ON seq BETWEEN first AND last
       WHERE tab = ? AND timestamp <= ? AND runs.report <> ? ORDER BY timestamp DESC, seq DESC LIMIT ?`,
      latest.tab!,
      latest.timestamp,
      row.seq,
      EARLIER.events,
    );
    gather(earlierRows, EARLIER, latest.timestamp);
  }
  const events = withoutSettledPending(inOrder(found));
  const earlierEvents = events.filter((event) => !own.has(event)).length;
  return { ...toSummary(row), events, earlierEvents, truncated: !whole || undefined };
}

function inOrder(found: Map<number, LogEvent>): LogEvent[] {
  return [...found]
    .sort(([seqA, a], [seqB, b]) => a.timestamp - b.timestamp || seqA - seqB)
    .map(([, event]) => event);
}

/** A request that one report had in flight and another has finished is one request. */
function withoutSettledPending(events: LogEvent[]): LogEvent[] {
  const ids = new Set(events.map((event) => event.id + PENDING));
  return events.filter((event) => !ids.has(event.id));
}

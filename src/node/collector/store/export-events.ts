import { withSoundDetails } from '../../../core/formats/events/checked-event.js';
import { toHar } from '../../../core/formats/har/har-export.js';
import type { LogEvent } from '../../../core/log/event.js';
import { finalId } from '../../../core/log/order.js';
import { oneLine } from '../../../core/log/text.js';
import type { Database } from './database.js';
import { readPart } from './parts.js';
import { seenInMemory, type SeenEvents } from './seen-events.js';

const lastPart = (db: Database) =>
  db.get<{ seq: number | null }>('SELECT max(seq) AS seq FROM parts')!.seq ?? 0;

/** Each event once, in the order received, with the part that it is in. */
function* readEvents(
  db: Database,
  end: number,
  seen: SeenEvents = seenInMemory(),
): Generator<[LogEvent, number]> {
  const after = (seq: number) =>
    db.get<{ seq: number }>('SELECT seq FROM parts WHERE seq > ? AND seq <= ? ORDER BY seq LIMIT 1', seq, end)
      ?.seq;
  for (let part = after(0); part; part = after(part)) {
    const { earlier = [], events } = readPart(db, part);
    // A report repeats these, and may be all that is left of them.
    for (const event of earlier) if (!seen.hasComplete(event) && seen.addEvent(event)) yield [event, part];
    for (const event of events) if (seen.addEvent(event)) yield [event, part];
  }
}

/** `oneLine` turns the controls that JSON leaves bare into JSON escapes, so the output is safe in a terminal. */
export function* exportJsonLines(db: Database): Generator<string> {
  for (const [event] of readEvents(db, lastPart(db))) yield `${oneLine(JSON.stringify(event))}\n`;
}

/** One entry at a time, so that a store of any size can be exported. */
export function* exportHar(db: Database): Generator<string> {
  const [opening, closing] = JSON.stringify(toHar([])).split('[]');
  const end = lastPart(db);
  const stored = seenInMemory();
  // A connection's frames may have come in other reports than the connection.
  const partsWithFrames = new Map<string, Set<number>>();
  for (const [{ frame, parentId }, part] of readEvents(db, end, stored))
    if (frame && parentId)
      partsWithFrames.set(parentId, (partsWithFrames.get(parentId) ?? new Set<number>()).add(part));

  function framesOf(id: string): LogEvent[] {
    const frames = [...(partsWithFrames.get(id) ?? [])].flatMap((seq) => {
      const { earlier = [], events } = readPart(db, seq);
      return [...earlier, ...events].filter(({ frame, parentId }) => frame && parentId === id);
    });
    return frames.filter(seenInMemory().addEvent).map(withSoundDetails);
  }

  let separator = '';
  yield `${opening}[`;
  for (const [given] of readEvents(db, end)) {
    const event = withSoundDetails(given);
    const id = finalId(event);
    if (!event.http || (id !== event.id && stored.hasComplete(event))) continue;
    yield `${separator}\n${oneLine(JSON.stringify(toHar([event, ...framesOf(id)]).log.entries[0]))}`;
    separator = ',';
  }
  yield `\n]${closing}\n`;
}

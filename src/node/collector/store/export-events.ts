import { finalId } from '../../../core/log/order.js';
import { toHar } from '../../../core/formats/har/har-export.js';
import type { LogEvent } from '../../../core/log/event.js';
import { oneLine } from '../../../core/log/text.js';
import type { Database } from './database.js';
import { withSoundDetails } from '../../../core/formats/events/checked-event.js';

const EVENTS_PER_READ = 200;

/** The JSON of every event stored when it began, in the order received, a few at a time. */
function* readEvents(db: Database): Generator<string[]> {
  const end = db.get<{ seq: number | null }>('SELECT max(seq) AS seq FROM events')!.seq ?? 0;
  for (let last = 0; ;) {
    const rows = db.all<{ seq: number; json: string }>(
      'SELECT seq, json FROM events WHERE seq > ? AND seq <= ? ORDER BY seq LIMIT ?',
      last,
      end,
      EVENTS_PER_READ,
    );
    if (!rows.length) return;
    last = rows.at(-1)!.seq;
    yield rows.map((row) => row.json);
  }
}

/** `oneLine` turns the controls that JSON leaves bare into JSON escapes, so the output is safe in a terminal. */
export function* exportJsonLines(db: Database): Generator<string> {
  for (const batch of readEvents(db)) for (const json of batch) yield `${oneLine(json)}\n`;
}

/** One entry at a time, so that a store of any size can be exported. */
export function* exportHar(db: Database): Generator<string> {
  const [opening, closing] = JSON.stringify(toHar([])).split('[]');
  const frames = indexFrames(db);
  const read = (id: string) => db.get<{ json: string }>('SELECT json FROM events WHERE id = ?', id)?.json;
  let separator = '';
  yield `${opening}[`;
  for (const batch of readEvents(db)) {
    for (const event of batch.map(toEvent)) {
      const id = finalId(event);
      if (!event.http || (id !== event.id && read(id))) continue;
      const children = (frames.get(id) ?? []).flatMap((frameId) => read(frameId) ?? []).map(toEvent);
      yield `${separator}\n${oneLine(JSON.stringify(toHar([event, ...children]).log.entries[0]))}`;
      separator = ',';
    }
  }
  yield `\n]${closing}\n`;
}

/** The ids of each connection's frames, which may have come in other reports than the connection. */
function indexFrames(db: Database): Map<string, string[]> {
  const frames = new Map<string, string[]>();
  for (const batch of readEvents(db)) {
    for (const { id, parentId, frame } of batch.filter((json) => json.includes('"frame":')).map(toEvent)) {
      if (frame && parentId && !frames.get(parentId)?.push(id)) frames.set(parentId, [id]);
    }
  }
  return frames;
}

function toEvent(json: string): LogEvent {
  return withSoundDetails(JSON.parse(json) as LogEvent);
}

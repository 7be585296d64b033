// Remembers which events have arrived, also after their reports are gone, so that a repeated upload is not counted
// again. Ids are `<page load>-<counter>`, so one row of bit masks covers a block of consecutive counters.
import type { LogEvent } from '../../../core/log/event.js';
import { finalId, PENDING } from '../../../core/log/order.js';
import type { Database } from './database.js';
import { saltedKey } from './salted-key.js';

/** JavaScript's bitwise operators have 31 bits besides the sign. */
const BLOCK_SIZE = 31;

type Flag = 'complete' | 'pending' | 'counted';
type Masks = Record<Flag, number>;

export interface SeenEvents {
  /** Notes that an event has arrived, and returns whether that is the first time. */
  addEvent(event: LogEvent): boolean;
  /** The same for counting it. A failure and its truncated copy count once, whichever comes first. */
  addCounted(event: LogEvent): boolean;
  hasComplete(event: LogEvent): boolean;
}

const emptyMasks = (): Masks => ({ complete: 0, pending: 0, counted: 0 });

function seenIn(masksOf: (block: string) => Masks): SeenEvents {
  function locate(event: LogEvent): { masks: Masks; bit: number } {
    const id = finalId(event);
    const [, load, counter] = /^(.*)-(0|[1-9]\d{0,8})$/.exec(id) ?? [];
    if (!counter) return { masks: masksOf(`id ${id}`), bit: 1 };
    const block = Math.floor(Number(counter) / BLOCK_SIZE);
    return { masks: masksOf(`${block} ${load}`), bit: 1 << (Number(counter) % BLOCK_SIZE) };
  }
  function add(event: LogEvent, flag: Flag): boolean {
    const { masks, bit } = locate(event);
    const isNew = !(masks[flag] & bit);
    masks[flag] |= bit;
    return isNew;
  }
  return {
    addEvent: (event) => add(event, event.id.endsWith(PENDING) ? 'pending' : 'complete'),
    addCounted: (event) => add(event, 'counted'),
    hasComplete(event) {
      const { masks, bit } = locate(event);
      return !!(masks.complete & bit);
    },
  };
}

export function seenInMemory(): SeenEvents {
  const blocks = new Map<string, Masks>();
  return seenIn((block) => blocks.get(block) ?? blocks.set(block, emptyMasks()).get(block)!);
}

/** Runs `action` with what the database has seen, and then stores what it added. */
export function withSeenEvents<Result>(
  db: Database,
  now: number,
  action: (seen: SeenEvents) => Result,
): Result {
  const blocks = new Map<string, { key: number; masks: Masks }>();
  function load(block: string) {
    const key = saltedKey(db, block);
    const masks = db.get<Masks>('SELECT complete, pending, counted FROM seen_events WHERE key = ?', key);
    return { key, masks: masks ?? emptyMasks() };
  }
  const result = action(
    seenIn((block) => (blocks.get(block) ?? blocks.set(block, load(block)).get(block)!).masks),
  );
  for (const { key, masks } of blocks.values())
    db.run(
      'REPLACE INTO seen_events (key, received, complete, pending, counted) VALUES (?, ?, ?, ?, ?)',
      key,
      now,
      masks.complete,
      masks.pending,
      masks.counted,
    );
  return result;
}

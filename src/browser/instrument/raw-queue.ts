import { sizeInMemory } from './http/body-snapshot.js';
import type { Emit, RawEvent } from './raw-event.js';

/** The limits of what waits for the captures. The oldest raw events are dropped first. */
const MAX_WAITING = 2000;
const MAX_WAITING_SIZE = 16 * 1024 * 1024;

/** Passes raw events to the captures, and holds them until those have subscribed. */
export interface RawQueue {
  emit: Emit;
  /** Undefined until then. */
  subscriber?: (raw: RawEvent) => void;
  waiting: RawEvent[];
  droppedCount: number;
  /** Applies the limits. Call it when a waiting request has grown. */
  trim(): void;
}

const sizes = new WeakMap<RawEvent, number>();

/** In characters or bytes. The fixed part of a raw event is covered by the limit on their number. */
function sizeOf(raw: RawEvent): number {
  if (raw.type === 'request')
    return sizeInMemory(raw.exchange.requestBody) + sizeInMemory(raw.exchange.responseBody);
  if (!sizes.has(raw))
    sizes.set(
      raw,
      raw.type === 'frame' ? sizeInMemory(raw.body) : JSON.stringify('value' in raw && [raw.value]).length,
    );
  return sizes.get(raw)!;
}

/** A call that logs nothing sets the client up. It may add a processor that masks, so it is never dropped. */
const mayDrop = (raw: RawEvent): boolean => raw.type !== 'call' || raw.value !== undefined;

export function createRawQueue(currentUser: () => unknown): RawQueue {
  const waiting: RawEvent[] = [];

  function trim(): void {
    let size = 0;
    for (const raw of waiting) size += sizeOf(raw);
    while (waiting.length > MAX_WAITING || size > MAX_WAITING_SIZE) {
      // A busy socket must not push out the page's requests.
      const frame = waiting.findIndex(({ type }) => type === 'frame');
      const index = frame < 0 ? waiting.findIndex(mayDrop) : frame;
      if (index < 0) return;
      const [dropped] = waiting.splice(index, 1) as [RawEvent];
      size -= sizeOf(dropped);
      queue.droppedCount++;
      if (dropped.type === 'request') dropped.exchange.discard();
    }
  }

  const queue: RawQueue = {
    waiting,
    droppedCount: 0,
    trim,
    emit(observation) {
      const raw = Object.assign(observation, { timestamp: Date.now(), user: currentUser() });
      if (queue.subscriber) return queue.subscriber(raw);
      waiting.push(raw);
      trim();
    },
  };
  return queue;
}

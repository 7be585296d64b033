import { countOf } from '../../core/log/count.js';
import type { ErrorDetails, EventDraft } from '../../core/log/event.js';
import type { EffectScope } from './effect-scope.js';

/** The first three of the same event are passed on one by one, and the rest are counted. */
const REPEATS_SHOWN = 3;
/** Above 250 distinct events, digits in messages are ignored. Above 500, new events share one group. */
const MAX_GROUPS = 250;
/** How much of a message or a stack, and of a response, is compared. */
const MAX_PART_LENGTH = 1000;
const MAX_RESPONSE_LENGTH = 200;

export interface Deduplicator<Item> {
  add(event: Item): void;
  /** Passes on the counts so far, each as the latest event of its group. */
  flush(): void;
}

interface Group<Item> {
  seen: number;
  /** Those since the last flush that were not passed on. */
  suppressed?: { count: number; latest: Item };
  hasRepeated: boolean;
}

/** An error with its causes and members, since two errors may differ only there. */
function errorText({ message, stack = '', cause, errors = [] }: ErrorDetails): string {
  const inner = cause ? [cause, ...errors] : errors;
  return message.slice(0, MAX_PART_LENGTH) + stack.slice(0, MAX_PART_LENGTH) + inner.map(errorText).join();
}

function fingerprintOf({ message, error, http, userHash = '' }: EventDraft): string {
  const response =
    http?.responseBody?.kind === 'text' ? http.responseBody.text.slice(0, MAX_RESPONSE_LENGTH) : '';
  return userHash + message.slice(0, MAX_PART_LENGTH) + (error ? errorText(error) : response);
}

/** Turns repeats of an event into one event with a `count` for every `intervalMs`. */
export function createDeduplicator<Item extends EventDraft>(
  scope: EffectScope,
  intervalMs: number,
  pass: (event: Item) => void,
): Deduplicator<Item> {
  const groups = new Map<string, Group<Item>>();

  function groupOf(event: Item): Group<Item> {
    let name = fingerprintOf(event);
    if (!groups.has(name) && groups.size >= MAX_GROUPS)
      name = name.replace(/\w+/g, (word) => (/\d/.test(word) ? '' : word));
    if (!groups.has(name) && groups.size >= MAX_GROUPS * 2) name = '';
    const group = groups.get(name) ?? { seen: 0, hasRepeated: false };
    groups.set(name, group);
    return group;
  }

  function flush(): void {
    for (const group of groups.values()) {
      const { suppressed } = group;
      group.suppressed = undefined;
      if (suppressed) pass({ ...suppressed.latest, count: suppressed.count });
    }
  }

  const endIntervalSoon = scope.throttled(() => {
    flush();
    for (const [name, group] of groups) {
      if (!group.hasRepeated) groups.delete(name);
      group.hasRepeated = false;
    }
    if (groups.size) endIntervalSoon();
  }, intervalMs);

  return {
    add(event) {
      const group = groupOf(event);
      group.seen++;
      endIntervalSoon();
      if (group.seen <= REPEATS_SHOWN) return pass(event);
      group.suppressed = { count: (group.suppressed?.count ?? 0) + countOf(event), latest: event };
      group.hasRepeated = true;
    },
    flush,
  };
}

import { countOf } from '../../core/log/count.js';
import type { ErrorDetails, EventDraft } from '../../core/log/event.js';
import type { EffectScope } from './effect-scope.js';

/** This many of a kind pass one by one before the rest become a count. */
const REPEATS_SHOWN = 3;
/** With this many kinds at once numbers stop telling them apart, and with twice as many nothing does. */
const MAX_KINDS = 250;
/** Of a message, a stack or an answer, this much tells kinds apart. */
const MAX_PART_LENGTH = 1000;
const MAX_RESPONSE_LENGTH = 200;

export interface Deduplicator<Item> {
  add(event: Item): void;
  /** Passes on the counts so far, each as the latest event of its kind. */
  flush(): void;
}

interface Kind<Item> {
  seen: number;
  /** Those since the last flush that were not passed on. */
  folded?: { count: number; latest: Item };
  wasFoldedThisInterval: boolean;
}

/** An error with its causes and members, since two alike may differ only there. */
function errorText({ message, stack = '', cause, errors = [] }: ErrorDetails): string {
  const inner = cause ? [cause, ...errors] : errors;
  return message.slice(0, MAX_PART_LENGTH) + stack.slice(0, MAX_PART_LENGTH) + inner.map(errorText).join();
}

function kindName({ message, error, http, userHash = '' }: EventDraft): string {
  const response =
    http?.responseBody?.kind === 'text' ? http.responseBody.text.slice(0, MAX_RESPONSE_LENGTH) : '';
  return userHash + message.slice(0, MAX_PART_LENGTH) + (error ? errorText(error) : response);
}

/** Turns a loop of like events into one event with a `count` for every `intervalMs`. */
export function createDeduplicator<Item extends EventDraft>(
  scope: EffectScope,
  intervalMs: number,
  pass: (event: Item) => void,
): Deduplicator<Item> {
  const kinds = new Map<string, Kind<Item>>();

  function kindOf(event: Item): Kind<Item> {
    let name = kindName(event);
    if (!kinds.has(name) && kinds.size >= MAX_KINDS)
      name = name.replace(/\w+/g, (word) => (/\d/.test(word) ? '' : word));
    if (!kinds.has(name) && kinds.size >= MAX_KINDS * 2) name = '';
    const kind = kinds.get(name) ?? { seen: 0, wasFoldedThisInterval: false };
    kinds.set(name, kind);
    return kind;
  }

  function flush(): void {
    for (const kind of kinds.values()) {
      const { folded } = kind;
      kind.folded = undefined;
      if (folded) pass({ ...folded.latest, count: folded.count });
    }
  }

  const endIntervalSoon = scope.throttled(() => {
    flush();
    for (const [name, kind] of kinds) {
      if (!kind.wasFoldedThisInterval) kinds.delete(name);
      kind.wasFoldedThisInterval = false;
    }
    if (kinds.size) endIntervalSoon();
  }, intervalMs);

  return {
    add(event) {
      const kind = kindOf(event);
      kind.seen++;
      endIntervalSoon();
      if (kind.seen <= REPEATS_SHOWN) return pass(event);
      kind.folded = { count: (kind.folded?.count ?? 0) + countOf(event), latest: event };
      kind.wasFoldedThisInterval = true;
    },
    flush,
  };
}

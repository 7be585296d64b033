import type { EventDraft } from '../log/event.js';
import type { Page } from './page.js';

/** This many of a kind pass one by one before the rest become a count. */
const REPEATS_SHOWN = 3;
/** With this many kinds at once numbers stop telling them apart, and with twice as many nothing does. */
const MAX_KINDS = 250;
const MAX_KIND_LENGTH = 2000;

export interface RepeatFolder<Item> {
  add(event: Item): void;
  /** Passes on the counts so far, each as the latest event of its kind. */
  flush(): void;
}

/** Turns a loop of like events into one event with a `count` for every `intervalMs`. */
export function createRepeatFolder<Item extends EventDraft>(
  page: Page,
  intervalMs: number,
  pass: (event: Item) => void,
): RepeatFolder<Item> {
  const kinds = new Map<string, { seen: number; count: number; latest?: Item }>();

  function flush(): void {
    for (const kind of kinds.values()) {
      const { count, latest } = kind;
      kind.count = 0;
      if (count) pass({ ...latest!, count });
    }
  }

  const endInterval = page.soon(() => {
    flush();
    for (const [name, kind] of kinds) {
      if (kind.latest) delete kind.latest;
      else kinds.delete(name);
    }
    if (kinds.size) endInterval();
  }, intervalMs);

  return {
    add(event) {
      const answer = (event.http?.responseBody as { text?: string } | undefined)?.text;
      let name = `${event.message}${event.error?.stack ?? answer?.slice(0, 200)}`.slice(0, MAX_KIND_LENGTH);
      if (!kinds.has(name) && kinds.size >= MAX_KINDS) name = name.replace(/[\da-f]*\d\w*/g, '');
      if (!kinds.has(name) && kinds.size >= MAX_KINDS * 2) name = '';
      const kind = kinds.get(name) ?? { seen: 0, count: 0 };
      kinds.set(name, kind);
      endInterval();
      if (++kind.seen <= REPEATS_SHOWN) return pass(event);
      kind.latest = event;
      kind.count += event.count ?? 1;
    },
    flush,
  };
}

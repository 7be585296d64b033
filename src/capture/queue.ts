import type { EventDraft } from '../log/event.js';
import type { Logger } from '../log/logger.js';
import type { Page } from '../page/page.js';

const DELAY_MS = 200;
const SLICE_MS = 8;
/** Beyond this, a page that floods pays for its oldest event at once. */
const MAX_QUEUED = 1000;

/** Keeps masking, serialising and storing out of the page's own calls. */
export interface Queue {
  /** Gives a draft its place in the order and its time, now. */
  stamp(draft: EventDraft): EventDraft;
  add(work: () => void): void;
  /** Stamps a draft if it is not yet, and logs it later. */
  log(draft: EventDraft): void;
  /** Does the queued work; with `ms`, only for that long. Returns whether any is left. */
  drain(ms?: number): boolean;
  /** Resolves when the work queued so far is done, a slice at a time. */
  drained(): Promise<void>;
}

export function createQueue(page: Page, logger: Logger): Queue {
  const tasks: (() => void)[] = [];
  const drainSoon = page.soon(() => queue.drain(SLICE_MS) && drainSoon(0), DELAY_MS);
  const queue: Queue = {
    stamp: (draft) => ({ id: draft.id ?? logger.nextId(), timestamp: Date.now(), ...draft }),
    add(work) {
      if (tasks.push(work) > MAX_QUEUED) page.guard(tasks.shift()!);
      if (page.leaving) queue.drain();
      else drainSoon();
    },
    log(draft) {
      const stamped = queue.stamp(draft);
      queue.add(() => logger.record(stamped));
    },
    drain(ms = Infinity) {
      const end = performance.now() + ms;
      while (tasks.length && performance.now() < end) page.guard(tasks.shift()!);
      return tasks.length > 0;
    },
    drained: () =>
      new Promise((resolve) => {
        queue.add(resolve);
        const step = () => queue.drain(SLICE_MS) && page.later(step, 0);
        step();
      }),
  };
  return queue;
}

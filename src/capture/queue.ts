import type { EventDraft } from '../log/event.js';
import type { Logger } from '../log/logger.js';
import { now, pause } from '../page/clock.js';
import type { Page } from '../page/page.js';

const DELAY_MS = 200;
const SLICE_MS = 8;
/** Beyond this, a page that floods pays for its oldest job at once. It is more than the requests that can be waiting. */
const MAX_JOBS = 3000;

export const ROUTINE = 0;
/** Someone is waiting for the record. */
export const HURRY = 1;
/** There will be no other chance. */
export const FINAL = 2;
export type Urgency = typeof ROUTINE | typeof HURRY | typeof FINAL;

/** Returns true to be run again in the next round. */
type Job = (urgency: Urgency) => boolean | void;

/** Keeps masking, serialising and storing out of the page's own calls. */
export interface Queue {
  /** Gives a draft its place in the order and its time, now. */
  stamp(draft: EventDraft): EventDraft;
  add(job: Job): void;
  /** Stamps a draft if it is not yet, and logs it later. */
  log(draft: EventDraft): void;
  /** Runs each job once, now. */
  drain(urgency?: Urgency): void;
  /** The same, a slice at a time. */
  round(urgency?: Urgency): Promise<void>;
}

export function createQueue(page: Page, logger: Logger): Queue {
  const jobs: Job[] = [];
  const roundSoon = page.soon(() => queue.round(), DELAY_MS);

  function runNext(urgency: Urgency = ROUTINE): void {
    const job = jobs.shift();
    if (job && page.guard(() => job(urgency))) jobs.push(job);
  }

  const queue: Queue = {
    stamp: (draft) => ({ id: draft.id ?? logger.nextId(), timestamp: Date.now(), ...draft }),
    add(job) {
      jobs.push(job);
      while (jobs.length > MAX_JOBS) runNext();
      if (page.leaving) queue.drain();
      roundSoon();
    },
    log(draft) {
      const stamped = queue.stamp(draft);
      queue.add(() => logger.record(stamped));
    },
    drain(urgency) {
      for (let left = jobs.length; left--;) runNext(urgency);
    },
    async round(urgency) {
      for (let left = jobs.length; left;) {
        for (const end = now() + SLICE_MS; left && now() < end; left--) runNext(urgency);
        if (left) await pause(0);
      }
      if (jobs.length) roundSoon();
    },
  };
  return queue;
}

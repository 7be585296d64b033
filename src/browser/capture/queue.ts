import type { EventDraft } from '../../core/log/event.js';
import { givenId } from '../../core/log/ids.js';
import type { Logger } from '../../core/log/logger.js';
import { now, sleep } from '../platform/clock.js';
import type { EffectScope } from '../platform/effect-scope.js';

const DELAY_MS = 200;
const SLICE_MS = 8;
/** Beyond this, a page that floods pays for its oldest job at once. It is more than the requests that can be waiting. */
const MAX_JOBS = 3000;

/** With `hurry` someone is waiting for the record, and with `final` there will be no other chance. */
export type Urgency = 'routine' | 'hurry' | 'final';

/** A job that may need more than one round. */
type Job = (urgency: Urgency) => 'done' | 'again';

/** Keeps masking, serialising and storing out of the page's own calls. */
export interface Queue {
  /** Gives a draft its place in the order and its time, now. */
  stamp(draft: EventDraft): EventDraft;
  /** Runs `work` in the next round. */
  add(work: () => void): void;
  /** Runs `job` in each round until it is done. */
  repeat(job: Job): void;
  /** Stamps a draft if it is not yet, and logs it in the next round. */
  log(draft: EventDraft): void;
  /** Runs each job once, now. */
  drain(urgency: Urgency): void;
  /** The same, a slice at a time. */
  round(urgency: Urgency): Promise<void>;
}

export function createQueue(scope: EffectScope, logger: Logger): Queue {
  const jobs: Job[] = [];
  const roundSoon = scope.throttled(() => round('routine'), DELAY_MS);

  function runNext(urgency: Urgency): void {
    const job = jobs.shift();
    if (job && scope.guard(() => job(urgency)) === 'again') jobs.push(job);
  }

  function drain(urgency: Urgency): void {
    for (let left = jobs.length; left > 0; left--) runNext(urgency);
  }

  async function round(urgency: Urgency): Promise<void> {
    let sliceEnd = now() + SLICE_MS;
    for (let left = jobs.length; left > 0; left--) {
      if (now() > sliceEnd) {
        await sleep(0);
        sliceEnd = now() + SLICE_MS;
      }
      runNext(urgency);
    }
    if (jobs.length) roundSoon();
  }

  function repeat(job: Job): void {
    jobs.push(job);
    while (jobs.length > MAX_JOBS) runNext('routine');
    if (scope.isUnloading) drain('routine');
    roundSoon();
  }

  function add(work: () => void): void {
    repeat(() => {
      work();
      return 'done';
    });
  }

  const stamp = (draft: EventDraft) => ({
    id: givenId(draft) ?? logger.nextId(),
    timestamp: Date.now(),
    ...draft,
  });

  function log(draft: EventDraft): void {
    const stamped = stamp(draft);
    add(() => logger.record(stamped));
  }

  return { stamp, add, repeat, log, drain, round };
}

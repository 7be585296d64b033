import type { EventDraft, LogEvent } from '../../core/log/event.js';
import type { Logger } from '../../core/log/logger.js';
import type { Urgency } from '../instrument/http/exchange.js';
import { now, sleep } from '../platform/clock.js';
import type { EffectScope } from '../platform/effect-scope.js';

const DELAY_MS = 200;
const SLICE_MS = 8;
/** Beyond this, a page that floods the queue pays for its oldest job at once. */
const MAX_JOBS = 3000;

/** A job that may need more than one round. */
type Job = (urgency: Urgency) => 'done' | 'again';

/** An event's place in the order, its time, and whose it is. An empty `userHash` means that nobody is signed in. */
export type Stamp = Required<Pick<LogEvent, 'id' | 'timestamp' | 'userHash'>>;

/** Keeps masking, serialising and storing out of the page's own calls. */
export interface Queue {
  /** The stamp for something that is happening now. */
  stamp(): Stamp;
  /** Runs `work` in the next round. */
  add(work: () => void): void;
  /** Runs `job` in each round until it is done. */
  repeat(job: Job): void;
  /** Logs a draft in the next round. */
  log(draft: EventDraft & Stamp): void;
  /** Runs each job once, now. */
  drain(urgency: Urgency): void;
  /** Runs each job once, in slices short enough not to block the page. */
  round(urgency: Urgency): Promise<void>;
}

export function createQueue(scope: EffectScope, logger: Logger, stamp: () => Stamp): Queue {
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

  return { stamp, add, repeat, log: (draft) => add(() => logger.record(draft)), drain, round };
}

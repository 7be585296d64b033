import type { EventDraft } from '../../core/log/event.js';
import type { Logger } from '../../core/log/logger.js';
import type { EffectScope } from '../platform/effect-scope.js';
import type { Queue } from './queue.js';

/** What every capture is given. */
export interface Capture {
  scope: EffectScope;
  logger: Logger;
  queue: Queue;
  /** Each gives up what a capture is holding back, when the record is about to be read or reported. */
  flushers: Set<() => void>;
}

/** All that a capture needs if it only listens. */
export type Log = (draft: EventDraft) => void;

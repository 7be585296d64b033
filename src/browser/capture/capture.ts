import type { Logger } from '../../core/log/logger.js';
import type { EffectScope } from '../platform/effect-scope.js';
import type { Queue } from './queue.js';
import type { ThirdParties } from './third-parties.js';

/** What every capture is given. */
export interface Capture {
  scope: EffectScope;
  logger: Logger;
  queue: Queue;
  thirdParties: ThirdParties;
  /** Each logs what a capture is holding back. They are called before the record is read or reported. */
  flushers: Set<() => void>;
}

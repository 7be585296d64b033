import type { EffectScope } from '../../platform/effect-scope.js';

/** Timers that also work while the loader's waiting events are handled all at once, long after they happened. */
export interface StepTimers {
  /** Runs `action` once it is `ms` after `from`, by the clock or by the time of a later event. */
  start(from: number, ms: number, action: () => unknown): void;
  advanceTo(timestamp: number): void;
}

export function createStepTimers(scope: EffectScope): StepTimers {
  const timers = new Set<{ dueAt: number; action: () => unknown }>();
  return {
    start(from, ms, action) {
      const timer = { dueAt: from + ms, action };
      timers.add(timer);
      scope.setTimeout(() => timers.delete(timer) && action(), ms);
    },
    advanceTo(timestamp) {
      for (const timer of timers) if (timer.dueAt < timestamp && timers.delete(timer)) timer.action();
    },
  };
}

import { after } from './clock.js';
import { unzoned } from './unzoned.js';

/** One part's hold on the page: its timers and listeners, all guarded, and all ended by `stop`. */
export interface Page {
  /** Runs our own code. Nothing that it throws reaches the page. */
  guard<Result>(action: () => Result): Result | undefined;
  /** Tells the diagnostic channel. */
  fault(error: unknown): void;
  later(action: () => unknown, ms: number): void;
  /** Returns a function that has `action` run after `ms`, unless it is already due to. */
  soon(action: () => unknown, ms: number): (msThisTime?: number) => void;
  /** Listens in the capture phase, so that the page cannot stop the event first. */
  listen<Heard extends Event>(type: string, listener: (event: Heard) => unknown, target?: EventTarget): void;
  /** Runs `action` when the page is hidden or left, after which it may never run again. */
  onHide(action: (event: Partial<PageTransitionEvent>) => unknown): void;
  /** True from `pagehide` on: timers will not fire, so work has to happen at once. */
  leaving?: boolean;
  stopped?: boolean;
  onStop(action: () => unknown): void;
  stop(): void;
}

export type OnError = (error: unknown) => void;

export function createPage(fault: OnError): Page {
  const stoppers: (() => unknown)[] = [];

  const page: Page = {
    guard(action) {
      try {
        return action();
      } catch (error) {
        fault(error);
      }
    },
    fault,
    later: (action, ms) => after(ms, () => page.stopped || page.guard(action)),
    soon(action, usualMs) {
      let due = false;
      return (ms = usualMs) => {
        if (!due) page.later(() => ((due = false), action()), ms);
        due = true;
      };
    },
    listen(type, listener, target = globalThis) {
      const guarded = (event: Event) => page.stopped || page.guard(() => listener(event as never));
      // A subclass's own method is the page's code, and on Node the global object has none.
      const owner = target === globalThis ? target : EventTarget.prototype;
      unzoned(owner, 'addEventListener')?.call(target, type, guarded, true);
      // The others go with their target.
      if (owner === target)
        page.onStop(() => unzoned(owner, 'removeEventListener')?.call(target, type, guarded, true));
    },
    onHide(action) {
      page.listen('pagehide', action);
      page.listen('visibilitychange', (event) => document.hidden && action(event));
    },
    onStop: (action) => stoppers.push(action),
    stop() {
      page.stopped = true;
      stoppers.splice(0).forEach(page.guard);
    },
  };
  page.listen('pagehide', () => (page.leaving = true));
  page.listen('pageshow', () => (page.leaving = false));
  return page;
}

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
  leaving: boolean;
  stopped: boolean;
  onStop(action: () => unknown): void;
  stop(): void;
}

export type OnError = (error: unknown) => void;

/** The function from under Zone.js, where that is loaded: a timer or a listener in Angular's zone makes it render again. */
function unzoned<Owner, Name extends keyof Owner & string>(owner: Owner, name: Name): Owner[Name] {
  return owner[`__zone_symbol__${name}` as Name] ?? owner[name];
}

export function createPage(fault: OnError): Page {
  // Taken now, as a page's tests may fake the clock later.
  const setTimeout = unzoned(globalThis, 'setTimeout');
  const addEventListener = unzoned(EventTarget.prototype, 'addEventListener');
  const controller = new AbortController();
  const { signal } = controller;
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
    later(action, ms) {
      setTimeout(() => page.stopped || page.guard(action), ms);
    },
    soon(action, usualMs) {
      let due = false;
      return (ms = usualMs) => {
        if (!due) page.later(() => ((due = false), action()), ms);
        due = true;
      };
    },
    listen(type, listener, target = globalThis) {
      const guarded = (event: Event) => page.stopped || page.guard(() => listener(event as never));
      // Only listeners on the global object need removing: the others go with their target.
      if (target !== globalThis) addEventListener.call(target, type, guarded, true);
      else if ('addEventListener' in target)
        unzoned(target, 'addEventListener').call(target, type, guarded, { capture: true, signal });
    },
    onHide(action) {
      page.listen('pagehide', action);
      page.listen('visibilitychange', (event) => document.hidden && action(event));
    },
    leaving: false,
    stopped: false,
    onStop: (action) => void stoppers.push(action),
    stop() {
      page.stopped = true;
      controller.abort();
      stoppers.splice(0).forEach(page.guard);
    },
  };
  page.listen('pagehide', () => (page.leaving = true));
  page.listen('pageshow', () => (page.leaving = false));
  return page;
}

/** Resolves as `work` does, or with nothing after `ms`. */
export function within<Result>(ms: number, work: Promise<Result>): Promise<Result | undefined> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(resolve, ms);
    void work.then(resolve, reject).then(() => clearTimeout(timer));
  });
}

export const pause = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms));

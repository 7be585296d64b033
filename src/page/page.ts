/** One part's hold on the page: its timers and listeners, all guarded, and all ended by `stop`. */
export interface Page {
  /** Runs our own code. Nothing that it throws reaches the page, and Angular does not notice it. */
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
  signal: AbortSignal;
  stop(): void;
}

export type OnError = (error: unknown) => void;

const scope = globalThis as { Zone?: { root?: { run<Result>(action: () => Result): Result } } };

export function createPage(fault: OnError): Page {
  // Taken now, as a page's tests may fake the clock later.
  const { setTimeout } = globalThis;
  const controller = new AbortController();
  const { signal } = controller;

  const page: Page = {
    guard(action) {
      try {
        return scope.Zone?.root ? scope.Zone.root.run(action) : action();
      } catch (error) {
        fault(error);
      }
    },
    fault,
    later(action, ms) {
      page.guard(() => setTimeout(() => signal.aborted || page.guard(action), ms));
    },
    soon(action, usualMs) {
      let due = false;
      return (ms = usualMs) => {
        if (!due) page.later(() => ((due = false), action()), ms);
        due = true;
      };
    },
    listen(type, listener, target = globalThis) {
      const guarded = (event: Event) => signal.aborted || page.guard(() => listener(event as never));
      // Only listeners on the global object need removing: the others go with their target.
      const options = target === globalThis ? { capture: true, signal } : true;
      // Not through a subclass's own method.
      const { addEventListener } = target === globalThis ? target : EventTarget.prototype;
      page.guard(() => addEventListener?.call(target, type, guarded, options));
    },
    onHide(action) {
      page.listen('pagehide', action);
      page.listen('visibilitychange', (event) => document.hidden && action(event));
    },
    leaving: false,
    signal,
    stop: () => controller.abort(),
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

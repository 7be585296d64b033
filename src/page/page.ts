import { after } from './clock.js';
import { addListener, removeListener, type Listening } from './listeners.js';

export type OnError = (error: unknown) => void;

/** One part's hold on the page: its timers and listeners, all guarded, and all ended by `stop`. */
export interface Page {
  /** Runs our own code. Nothing that it throws reaches the page. */
  guard<Result>(action: () => Result): Result | undefined;
  /** Tells the diagnostic channel. */
  fault: OnError;
  later(action: () => unknown, ms: number): void;
  /** Returns a function that has `action` run after `ms`, unless it is already due to. */
  soon(action: () => unknown, ms: number): (msThisTime?: number) => void;
  /** Listens in the capture phase, so that the page cannot stop the event first. Returns the way to stop sooner. */
  listen<Heard extends Event>(
    type: string,
    listener: (event: Heard) => unknown,
    target?: EventTarget,
  ): () => void;
  /** Runs `action` when the page is hidden or left, after which it may never run again. */
  onHide(action: () => unknown): void;
  /** True from `pagehide` on: timers will not fire, so work has to happen at once. */
  readonly leaving: boolean;
  readonly stopped: boolean;
  onStop(action: () => unknown): void;
  stop(): void;
}

/** The listeners of every part on the window and the document. */
const onWindow = new Set<Listening>();

/** `document.open()` removes all listeners from the window and the document. */
export function restoreListeners(): void {
  onWindow.forEach(addListener);
}

export function createPage(fault: OnError): Page {
  const stoppers = new Set<() => unknown>();

  function guard<Result>(action: () => Result): Result | undefined {
    try {
      return action();
    } catch (error) {
      fault(error);
    }
  }

  function guardUnlessStopped(action: () => unknown): void {
    if (page.stopped) return;
    const result = guard(action);
    if (result instanceof Promise) result.catch(fault);
  }

  function later(action: () => unknown, ms: number): void {
    after(ms, () => guardUnlessStopped(action));
  }

  function soon(action: () => unknown, usualMs: number): (ms?: number) => void {
    let isDue = false;
    function run(): unknown {
      isDue = false;
      return action();
    }
    return (ms = usualMs) => {
      if (!isDue) later(run, ms);
      isDue = true;
    };
  }

  function listen<Heard extends Event>(
    type: string,
    heard: (event: Heard) => unknown,
    target: EventTarget = globalThis,
  ): () => void {
    const listener = (event: Event) => guardUnlessStopped(() => heard(event as Heard));
    const listening = { target, type, listener, capture: true };
    function stopListening(): void {
      removeListener(listening);
      onWindow.delete(listening);
      stoppers.delete(stopListening);
    }
    addListener(listening);
    // To remember any other target would keep it alive. Its listener goes when it does, and is idle after `stop`.
    if (target === globalThis || target === globalThis.document) {
      onWindow.add(listening);
      stoppers.add(stopListening);
    }
    return stopListening;
  }

  const page = {
    guard,
    fault,
    later,
    soon,
    listen,
    onHide(action: () => unknown) {
      listen('pagehide', action);
      listen('visibilitychange', () => (document.hidden ? action() : undefined));
    },
    leaving: false,
    stopped: false,
    onStop(action: () => unknown) {
      stoppers.add(action);
    },
    stop() {
      page.stopped = true;
      stoppers.forEach(guard);
      stoppers.clear();
    },
  };
  listen('pagehide', () => (page.leaving = true));
  listen('pageshow', () => (page.leaving = false));
  return page;
}

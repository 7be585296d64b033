import { startTimer } from './clock.js';
import { addListener, removeListener, type Listening } from './listeners.js';

export type OnError = (error: unknown) => void;

/** The timers and listeners of one part of the recorder. Their errors never reach the page, and `stop` ends them all. */
export interface EffectScope {
  /** Runs our own code. Nothing that it throws reaches the page. */
  guard<Result>(action: () => Result): Result | undefined;
  /** Logs a diagnostic. */
  reportError: OnError;
  setTimeout(action: () => unknown, ms: number): void;
  /** Returns a function that has `action` run after `ms`, unless it is already due to. */
  throttled(action: () => unknown, ms: number): (msThisTime?: number) => void;
  /** Listens in the capture phase, so that the page cannot stop the event first. Returns a function that removes the listener. */
  listen<Received extends Event>(
    type: string,
    listener: (event: Received) => unknown,
    target?: EventTarget,
  ): () => void;
  /** Runs `action` when the page is hidden or left, after which it may never run again. */
  onHide(action: () => unknown): void;
  /** True from `pagehide` on: timers will not fire, so work has to happen at once. */
  readonly isUnloading: boolean;
  readonly isStopped: boolean;
  onStop(action: () => unknown): void;
  stop(): void;
}

/** The listeners of every part on the window and the document. */
const onWindow = new Set<Listening>();

/** `document.open()` removes all listeners from the window and the document. */
export function restoreListeners(): void {
  onWindow.forEach(addListener);
}

export function createEffectScope(reportError: OnError): EffectScope {
  const cleanups = new Set<() => unknown>();

  function guard<Result>(action: () => Result): Result | undefined {
    try {
      return action();
    } catch (error) {
      reportError(error);
    }
  }

  function guardUnlessStopped(action: () => unknown): void {
    if (scope.isStopped) return;
    const result = guard(action);
    if (result instanceof Promise) result.catch(reportError);
  }

  function setTimeout(action: () => unknown, ms: number): void {
    startTimer(ms, () => guardUnlessStopped(action));
  }

  function throttled(action: () => unknown, usualMs: number): (ms?: number) => void {
    let isDue = false;
    function run(): unknown {
      isDue = false;
      return action();
    }
    return (ms = usualMs) => {
      if (!isDue) setTimeout(run, ms);
      isDue = true;
    };
  }

  function listen<Received extends Event>(
    type: string,
    handler: (event: Received) => unknown,
    target: EventTarget = globalThis,
  ): () => void {
    const listener = (event: Event) => guardUnlessStopped(() => handler(event as Received));
    const listening = { target, type, listener, capture: true };
    function stopListening(): void {
      removeListener(listening);
      onWindow.delete(listening);
      cleanups.delete(stopListening);
    }
    addListener(listening);
    // To remember any other target would keep it alive. Its listener goes when it does, and is idle after `stop`.
    if (target === globalThis || target === globalThis.document) {
      onWindow.add(listening);
      cleanups.add(stopListening);
    }
    return stopListening;
  }

  const scope = {
    guard,
    reportError,
    setTimeout,
    throttled,
    listen,
    onHide(action: () => unknown) {
      listen('pagehide', action);
      listen('visibilitychange', () => (document.hidden ? action() : undefined));
    },
    isUnloading: false,
    isStopped: false,
    onStop(action: () => unknown) {
      cleanups.add(action);
    },
    stop() {
      scope.isStopped = true;
      cleanups.forEach(guard);
      cleanups.clear();
    },
  };
  listen('pagehide', () => (scope.isUnloading = true));
  listen('pageshow', () => (scope.isUnloading = false));
  return scope;
}

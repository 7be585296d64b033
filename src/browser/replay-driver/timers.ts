/** Shorter timers fire during the part of a pause that is really waited. */
const MIN_TRACKED_MS = 200;
const MAX_SKIPPED_TIMERS = 300;
/** Time for the page to act on one timer, and perhaps to set the next. */
const SPACING_MS = 5;

interface Timer {
  /** By the page's clock. */
  due: number;
  fire(): void;
}

/**
 * Returns a function that skips a pause. It runs the timers that are due by `time` in order, and calls `setClock`
 * before each. A toast that closed or a session that expired while the user waited then does so again. `onUse`
 * is called whenever such a timer is set, runs or is cleared.
 */
export function trackTimers(
  setClock: (time: number) => void,
  onUse: () => void,
): (time: number) => Promise<void> {
  const timers = new Map<unknown, Timer>();
  const { setTimeout, setInterval, clearTimeout } = window;

  function tracked(set: Window['setTimeout'], repeats: boolean) {
    return (handler: TimerHandler, delay?: number, ...args: unknown[]): number => {
      const ms = Number(delay);
      if (typeof handler !== 'function' || !(ms >= MIN_TRACKED_MS)) return set(handler, delay, ...args);
      const timer = {
        due: Date.now() + ms,
        fire() {
          onUse();
          timer.due = Date.now() + ms;
          if (!repeats) clear(id);
          Reflect.apply(handler, window, args);
        },
      };
      const id = set(timer.fire, ms);
      timers.set(id, timer);
      onUse();
      return id;
    };
  }

  function clear(id?: number): void {
    if (timers.delete(id)) onUse();
    clearTimeout(id);
  }

  Object.assign(window, {
    setTimeout: tracked(setTimeout, false),
    setInterval: tracked(setInterval, true),
    clearTimeout: clear,
    clearInterval: clear,
  });

  return async (time) => {
    for (let count = 0; count < MAX_SKIPPED_TIMERS; count++) {
      const [next] = [...timers.values()].sort((a, b) => a.due - b.due);
      if (!next || next.due > time) return;
      setClock(next.due);
      // Outside this function, so that what it throws is an uncaught error of the page's.
      queueMicrotask(next.fire);
      await new Promise((resolve) => setTimeout(resolve, SPACING_MS));
    }
  };
}

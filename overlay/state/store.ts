import { useCallback, useLayoutEffect, useState } from 'preact/hooks';

/** State that outlives the components that show it. */
export interface Store<State> {
  readonly state: State;
  set(changes: Partial<State>): void;
  subscribe(listener: () => void): () => void;
}

export function createStore<State extends object>(state: State): Store<State> {
  const listeners = new Set<() => void>();
  return {
    get state() {
      return state;
    },
    set(changes) {
      state = { ...state, ...changes };
      for (const listener of listeners) listener();
    },
    subscribe(listener) {
      listeners.add(listener);
      return () => listeners.delete(listener);
    },
  };
}

export function useRedraw(): () => void {
  const [, setCount] = useState(0);
  return useCallback(() => setCount((count) => count + 1), []);
}

/** Redraws at an interval, for state that announces no changes. Returns the way to redraw sooner. */
export function usePolling(intervalMs: number): () => void {
  const redraw = useRedraw();
  useLayoutEffect(() => {
    const timer = setInterval(redraw, intervalMs);
    return () => clearInterval(timer);
  }, []);
  return redraw;
}

export function useStore<State>(store: Store<State>): State {
  const redraw = useRedraw();
  const { state } = store;
  useLayoutEffect(() => {
    if (store.state !== state) redraw();
    return store.subscribe(redraw);
  }, [store]);
  return state;
}

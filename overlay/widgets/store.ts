import { useLayoutEffect, useReducer } from 'preact/hooks';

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
  return useReducer<number, void>((count) => count + 1, 0)[1];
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

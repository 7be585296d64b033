import { useOverlay } from './overlay-context.js';
import { useRedraw, type Store } from './store.js';
import type { ViewState } from './view-state.js';

/** The values that were set longest ago are dropped beyond this many. */
const MAX_KEPT_VALUES = 2000;

const valuesByView = new WeakMap<Store<ViewState>, Map<string, unknown>>();

export function forgetKeptState(view: Store<ViewState>): void {
  valuesByView.delete(view);
}

/**
 * Like `useState`, but the value outlives its component, until the page is left or its user changes. Setting
 * `undefined` goes back to `initial`.
 */
export function useKeptState<Value>(
  key: string,
  initial: Value,
): [Value, (value: Value | undefined) => void] {
  const { view } = useOverlay();
  const redraw = useRedraw();
  const values = valuesByView.get(view) ?? new Map<string, unknown>();
  valuesByView.set(view, values);

  function set(value: Value | undefined) {
    values.delete(key);
    if (value !== undefined) values.set(key, value);
    if (values.size > MAX_KEPT_VALUES) values.delete(values.keys().next().value!);
    redraw();
  }
  return [values.has(key) ? (values.get(key) as Value) : initial, set];
}

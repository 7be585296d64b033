import { asAmount, asArray, asObject, asOneOf } from '../../src/core/json/untrusted-json.js';
import { OVERLAY_STATE_KEY } from '../../src/browser/platform/overlay-host.js';
import type { Store } from './store.js';
import { DETAIL_TABS, INITIAL_VIEW, PANELS, THEMES, type Preferences, type ViewState } from './view-state.js';
import { readStored, writeStored } from '../platform/web-storage.js';

export const MIN_HEIGHT_PERCENT = 15;

/** At this width the bars stack, and need more of the screen. */
const NARROW_PX = 640;
const NARROW_HEIGHT_PERCENT = 70;

export const clampHeight = (percent: number): number => Math.min(Math.max(percent, MIN_HEIGHT_PERCENT), 100);

const texts = (value: unknown) => asArray(value).filter((item) => typeof item === 'string');

export function loadPreferences(): Preferences {
  const stored = asObject(readStored('localStorage', OVERLAY_STATE_KEY));
  return {
    panel: asOneOf(stored.panel, PANELS) ?? INITIAL_VIEW.panel,
    theme: asOneOf(stored.theme, THEMES) ?? INITIAL_VIEW.theme,
    detailTab: asOneOf(stored.detailTab, DETAIL_TABS) ?? INITIAL_VIEW.detailTab,
    height: clampHeight(
      asAmount(stored.height) ??
        (Math.min(innerWidth, screen.width) <= NARROW_PX ? NARROW_HEIGHT_PERCENT : INITIAL_VIEW.height),
    ),
    history: texts(stored.history),
    removed: texts(stored.removed),
    allowsChanges: stored.allowsChanges === true,
  };
}

/** Saves only while the overlay is open: the key's presence is what lets the badge show in this browser. */
export function keepPreferences(view: Store<ViewState>): void {
  let saved: unknown[] = [];
  view.subscribe(() => {
    const { open, panel, theme, detailTab, height, history, removed, allowsChanges } = view.state;
    const preferences: Preferences = { panel, theme, detailTab, height, history, removed, allowsChanges };
    const values = Object.values(preferences);
    if (!open || values.every((value, index) => value === saved[index])) return;
    saved = values;
    writeStored('localStorage', OVERLAY_STATE_KEY, preferences);
  });
}

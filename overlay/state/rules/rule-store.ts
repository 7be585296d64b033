import { asArray, asObject } from '../../../src/core/json/untrusted-json.js';
import { RULES_KEY, type OverlayHost } from '../../../src/browser/platform/overlay-host.js';
import { isSocket } from '../../../src/core/replay/recording.js';
import { createStore, type Store } from '../store.js';
import { readStored, writeStored } from '../../platform/web-storage.js';
import { createInterceptor } from '../../../src/browser/interception/interceptor.js';
import { createRule, isActive, planFor, replayOf, type Replays, type Rule } from './rule.js';
import { replaySockets, type FindConnection } from '../../../src/browser/interception/mock-socket.js';

/** The tab's rules: kept for its next page load, and applied to its requests. */
export interface RuleStore {
  /** `stored` is false while the rules would not survive a reload. */
  store: Store<{ rules: Rule[]; active: Rule[]; stored: boolean }>;
  /** A new rule goes first, and so wins over older ones. */
  add(rule: Rule): void;
  update(id: string, changes: Partial<Rule>): void;
  remove(id: string): void;
}

export function createRuleStore(host: Pick<OverlayHost, 'tab' | 'intercept' | 'setReplaying'>): RuleStore {
  const store: RuleStore['store'] = createStore({ rules: [] as Rule[], active: [] as Rule[], stored: true });
  let replays: Replays = new WeakMap();
  let stopSockets: (() => void) | undefined;
  const interceptor = createInterceptor((request, body) =>
    planFor(store.state.active, replays, request, body),
  );

  const findConnection: FindConnection = (api, url) => {
    for (const { recording } of store.state.active) {
      const recorded = recording && replayOf(recording, replays).connect(api, url);
      if (recorded) return recorded;
    }
    return undefined;
  };

  function apply(rules: Rule[]) {
    const active = rules.filter(isActive);
    const stored = writeStored(
      'sessionStorage',
      RULES_KEY,
      rules.length ? { tab: host.tab, rules } : undefined,
    );
    // Older rules must not come back with the next load in place of these.
    if (!stored) writeStored('sessionStorage', RULES_KEY, undefined);
    // Any change starts a replay from its first answers again.
    replays = new WeakMap();
    stopSockets?.();
    const hasSockets = active.some(({ recording }) => recording?.requests.some(isSocket));
    stopSockets = hasSockets ? replaySockets(findConnection) : undefined;
    host.setReplaying(active.some(({ recording }) => recording));
    host.intercept(active.length ? interceptor : undefined);
    store.set({ rules, active, stored });
  }

  // A tab starts with a copy of its opener's sessionStorage. Its id alone cannot tell: some browsers change it on reload.
  const { tab, rules } = asObject(readStored('sessionStorage', RULES_KEY));
  apply(tab === host.tab || !opener ? asArray(rules).map(asObject).map(createRule) : []);

  return {
    store,
    add: (rule) => apply([rule, ...store.state.rules]),
    update: (id, changes) =>
      apply(store.state.rules.map((rule) => (rule.id === id ? { ...rule, ...changes } : rule))),
    remove: (id) => apply(store.state.rules.filter((rule) => rule.id !== id)),
  };
}

import { asArray, asObject } from '../../../src/core/json/untrusted-json.js';
import { RULES_KEY, type OverlayHost } from '../../../src/browser/platform/overlay-host.js';
import { isSocket } from '../../../src/core/replay/recording.js';
import { createStore, type Store } from '../store.js';
import { readStored, writeStored } from '../../platform/web-storage.js';
import { createInterceptor } from '../../../src/browser/interception/interceptor.js';
import { createRule, isActive, planFor, replayOf, runOf, type Replays, type Rule } from './rule.js';
import { replaySockets, type FindConnection } from '../../../src/browser/interception/mock-socket.js';
import type { RequestPlan } from '../../../src/browser/interception/rule-action.js';
import { forgetProgressExcept } from './replay-progress.js';

/** Time for the page to read a delayed response, and to fail because of it. */
const READING_MS = 250;

/** The tab's rules: shared with its same-origin frames and its other page loads, and applied to its requests. */
export interface RuleStore {
  /** `unstored` are the rules that would not survive a reload. */
  store: Store<{ rules: Rule[]; active: Rule[]; unstored: Rule[] }>;
  /** By default a new rule goes first, and so wins over older ones. */
  add(rule: Rule, index?: number): void;
  update(id: string, changes: Partial<Rule>): void;
  remove(id: string): void;
  /** What was done with the latest request that a rule matched. */
  lastPlan(): RequestPlan | undefined;
  stop(): void;
}

const readRules = () => asObject(readStored('sessionStorage', RULES_KEY));
const parseRules = (rules: unknown) => asArray(rules).map(asObject).map(createRule);

/** Stores as many of the rules as fit, leaving out the largest first, and returns the others. */
function saveRules(tab: unknown, rules: Rule[]): Rule[] {
  let kept = rules;
  while (kept.length && !writeStored('sessionStorage', RULES_KEY, { tab, rules: kept })) {
    const sizes = kept.map((rule) => JSON.stringify(rule).length);
    const largest = sizes.indexOf(Math.max(...sizes));
    kept = kept.filter((_, index) => index !== largest);
  }
  if (!kept.length) writeStored('sessionStorage', RULES_KEY, undefined);
  return rules.filter((rule) => !kept.includes(rule));
}

export function createRuleStore(host: Pick<OverlayHost, 'tab' | 'intercept' | 'setReplaying'>): RuleStore {
  const store: RuleStore['store'] = createStore({
    rules: [] as Rule[],
    active: [] as Rule[],
    unstored: [] as Rule[],
  });
  const replays: Replays = new WeakMap();
  const controller = new AbortController();
  let stopSockets: (() => void) | undefined;
  let lastPlan: RequestPlan | undefined;
  /** A rule has changed a request since the last time that no rule was active. */
  let hasApplied = false;
  let delayedCount = 0;
  let isMuted = false;

  /** The page's own errors may follow from a mocked response, so no failure is uploaded once there has been one. */
  function updateMuting() {
    const { active } = store.state;
    hasApplied &&= active.length > 0;
    const shouldMute = hasApplied || delayedCount > 0 || active.some(({ recording }) => recording);
    if (shouldMute !== isMuted) host.setReplaying(shouldMute);
    isMuted = shouldMute;
  }

  const interceptor = createInterceptor((request, body) => {
    const plan = planFor(store.state.active, replays, request, body);
    if (!plan) return undefined;
    lastPlan = plan;
    if (plan.delayMs) {
      delayedCount++;
      setTimeout(() => {
        delayedCount--;
        updateMuting();
      }, plan.delayMs + READING_MS);
    }
    hasApplied = true;
    updateMuting();
    return plan;
  });

  const findConnection: FindConnection = (api, url) => {
    for (const rule of store.state.active) {
      const recorded = rule.recording && replayOf(rule, replays).connect(api, url);
      if (recorded) return recorded;
    }
    return undefined;
  };

  function apply(rules: Rule[], unstored: Rule[]) {
    const active = rules.filter(isActive);
    stopSockets?.();
    const hasSockets = active.some(({ recording }) => recording?.requests.some(isSocket));
    stopSockets = hasSockets ? replaySockets(findConnection) : undefined;
    host.intercept(active.length ? interceptor : undefined);
    store.set({ rules, active, unstored });
    updateMuting();
  }

  function change(rules: Rule[]) {
    forgetProgressExcept(rules.map(runOf));
    // A frame has an id of its own, which must not replace its tab's.
    apply(rules, saveRules((top !== window && readRules().tab) || host.tab, rules));
  }

  /** Takes over what another frame, or a later page of this tab, has stored. */
  function reload() {
    const { unstored } = store.state;
    apply([...unstored, ...parseRules(readRules().rules)], unstored);
  }

  // A tab starts with a copy of its opener's sessionStorage. Its id alone cannot tell: some browsers change it on reload.
  if (opener && readRules().tab !== host.tab) change([]);
  else reload();
  const options = { capture: true, signal: controller.signal };
  addEventListener('storage', ({ key }) => (key ?? RULES_KEY) === RULES_KEY && reload(), options);
  addEventListener('pageshow', ({ persisted }) => persisted && reload(), options);

  return {
    store,
    add(rule, index = 0) {
      const { rules } = store.state;
      change([...rules.slice(0, index), rule, ...rules.slice(index)]);
    },
    update: (id, changes) =>
      change(store.state.rules.map((rule) => (rule.id === id ? { ...rule, ...changes } : rule))),
    remove: (id) => change(store.state.rules.filter((rule) => rule.id !== id)),
    lastPlan: () => lastPlan,
    stop() {
      controller.abort();
      stopSockets?.();
      host.intercept();
    },
  };
}

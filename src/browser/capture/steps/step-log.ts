import type { EventDraft, JsonObject } from '../../../core/log/event.js';
import { INFO } from '../../../core/log/priorities.js';
import { describeTarget, targetOf, type Target } from './target.js';

/** Shorter text would match too many names by chance. */
const MIN_HIDDEN_LENGTH = 4;
const MAX_HIDDEN_FIELDS = 20;

export type Details = JsonObject & { action: string };

export interface Circumstances {
  /** The browser or the page did it in answer to the step before, and will again when that is repeated. */
  isDerived?: boolean;
  /** For a step that is logged late: how things stood when it was made. */
  target?: Target;
  timestamp?: number;
}

export interface StepLog {
  add(element: Element, details: Details, circumstances?: Circumstances): void;
  /** A page shows what was typed, as a new to-do or a search term, and a click on that must not record it. */
  keepOutOfNames(field: Element, text: string): void;
  lastElement(): Element | undefined;
  lastAction(): string | undefined;
}

export function createStepLog(log: (draft: EventDraft) => void, hidesTyping: boolean): StepLog {
  const typed: { field: Element; text: string }[] = [];
  let last: { element: Element; action: string } | undefined;

  function withoutTyping(target: Target): Target {
    const safe = { ...target, ...(target.host && { host: withoutTyping(target.host) }) };
    for (const { text } of typed) {
      if (safe.name && text.length >= MIN_HIDDEN_LENGTH && text.length <= safe.name.length)
        safe.name = safe.name.replace(new RegExp(text.replace(/\W/g, '\\$&'), 'gi'), '[masked]');
    }
    return safe;
  }

  return {
    add(element, details, { isDerived, target = targetOf(element), timestamp = Date.now() } = {}) {
      const { action, press } = details;
      const named = hidesTyping ? withoutTyping(target) : target;
      const verb =
        typeof press === 'string' ? `press ${press} in` : details.checked === false ? 'uncheck' : action;
      last = { element, action };
      log({
        source: action === 'click' ? 'click' : 'step',
        priority: INFO,
        timestamp,
        message: `${verb} ${describeTarget(named)}`,
        extra: { ...details, target: named, ...(isDerived && { derived: true }) },
      });
    },
    keepOutOfNames(field, given) {
      const text = given.replace(/\s+/g, ' ').trim();
      const [latest] = typed;
      const isSameText = latest?.field === field && text.startsWith(latest.text.slice(0, -1));
      typed.splice(0, isSameText ? 1 : 0, { field, text });
      typed.splice(MAX_HIDDEN_FIELDS);
    },
    lastElement: () => last?.element,
    lastAction: () => last?.action,
  };
}

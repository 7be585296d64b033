import type { JsonObject } from '../../../core/log/event.js';
import { INFO } from '../../../core/log/priorities.js';
import type { TargetSnapshot } from '../../instrument/steps/target-snapshot.js';
import type { Capture } from '../capture.js';
import { describeTarget, targetOf, type Target } from './target.js';

/** Shorter text would match too many names by chance. */
const MIN_HIDDEN_LENGTH = 4;
const MAX_HIDDEN_FIELDS = 20;

export type Details = JsonObject & { action: string };

export interface StepOptions {
  /** The browser or the page did it in response to the step before, and will again when that is repeated. */
  isDerived?: boolean;
  /** For a step that is logged late: when it was made. */
  timestamp?: number;
}

export interface StepLog {
  add(target: TargetSnapshot, details: Details, options?: StepOptions): void;
  /** Logs what happened to the page, as opposed to what the user did with an element. */
  note(message: string, details: Details, timestamp?: number): void;
  /** A page may show what was typed, as a new to-do or a search term. A click on that must not record the text. */
  keepOutOfNames(field: Element, text: string): void;
  lastElement(): Element | undefined;
  lastAction(): string | undefined;
}

function withoutTexts(target: Target, texts: string[]): Target {
  const safe = { ...target, ...(target.host && { host: withoutTexts(target.host, texts) }) };
  for (const text of texts) {
    if (safe.name && text.length >= MIN_HIDDEN_LENGTH && text.length <= safe.name.length)
      safe.name = safe.name.replace(new RegExp(text.replace(/\W/g, '\\$&'), 'gi'), '[masked]');
  }
  return safe;
}

export function createStepLog({ logger, queue }: Capture, hidesTyping: boolean): StepLog {
  const typed: { field: Element; text: string }[] = [];
  let last: { element: Element; action: string } | undefined;

  return {
    add(snapshot, details, { isDerived, timestamp } = {}) {
      const { action, press } = details;
      const stamp = queue.stamp();
      const hidden = hidesTyping ? typed.map(({ text }) => text) : [];
      const verb =
        typeof press === 'string' ? `press ${press} in` : details.checked === false ? 'uncheck' : action;
      last = { element: snapshot.element, action };
      queue.add(() => {
        const target = withoutTexts(targetOf(snapshot), hidden);
        logger.record({
          ...stamp,
          timestamp: timestamp ?? stamp.timestamp,
          source: action === 'click' ? 'click' : 'step',
          priority: INFO,
          message: `${verb} ${describeTarget(target)}`,
          extra: { ...details, target, ...(isDerived && { derived: true }) },
        });
      });
    },
    note(message, extra, timestamp) {
      queue.log({
        ...queue.stamp(),
        ...(timestamp && { timestamp }),
        source: 'step',
        priority: INFO,
        message,
        extra,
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

import type { FeedbackWording } from '../../core/config/feedback-wording.js';
import type { Har } from '../../core/formats/har/har-export.js';
import type { LogEvent } from '../../core/log/event.js';
import type { ConfiguredLogger } from '../../core/log/factory.js';
import { ignore } from '../../core/log/ignore.js';
import type { Plugins } from '../../core/log/plugin-types.js';
import { createLogger } from './browser-logger.js';
import type { BrowserPlugins, Config } from '../../core/config/config.js';

export interface Client<Own extends Plugins = Record<never, never>> {
  logger: ConfiguredLogger<BrowserPlugins & Own>;
  /** All kept events of this origin, oldest first: earlier page loads, other tabs, and those not yet stored. */
  events(): Promise<LogEvent[]>;
  /** The kept requests as HAR 1.2. */
  har(): Promise<Har>;
  /** Resolves once what was logged is stored and due uploads were tried. */
  flush(): Promise<void>;
  /** Uploads now, and resolves to an id that a person can quote. Rejects if uploads are off. */
  report(note?: string): Promise<string>;
  /**
   * Opens a form in which a visitor says what went wrong. Resolves when it closes, to the report's id if one was made.
   * Rejects if uploads are off.
   */
  feedback(wording?: Partial<FeedbackWording>): Promise<string | undefined>;
  open(): Promise<void>;
  close(): void;
  /** Empties the record, for every tab. Reports that wait in the outbox stay. */
  clear(): Promise<void>;
  /** Uninstalls at once, and resolves when what was logged is stored and due uploads were tried. */
  stop(): Promise<void>;
}

export async function harOf(events: Promise<LogEvent[]>): Promise<Har> {
  const { toHarInSlices } = await import('../../core/formats/har/har-export.js');
  return toHarInSlices(await events);
}

export const cannotReport = (needs: string, method = 'report'): Promise<never> =>
  Promise.reject(new Error(`Glowbug: ${method}() needs ${needs}`));

/** Patches, stores and sends nothing, so that code written for a client runs where there is nothing to record. */
export function inertClient({ onError }: Config): Client {
  const events = () => Promise.resolve([]);
  const done = () => Promise.resolve();
  return {
    logger: createLogger({ onError: onError ?? ignore }),
    events,
    har: () => harOf(events()),
    flush: done,
    report: () => cannotReport('a running recorder'),
    feedback: () => cannotReport('a running recorder', 'feedback'),
    open: done,
    close: ignore,
    clear: done,
    stop: done,
  };
}

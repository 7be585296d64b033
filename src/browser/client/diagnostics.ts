import { summary } from '../../core/log/error-details.js';
import type { EventDraft } from '../../core/log/event.js';
import { WARN } from '../../core/log/priorities.js';
import { serialize } from '../../core/log/serialize.js';
import { sleep } from '../platform/clock.js';
import type { OnError } from '../platform/effect-scope.js';

const MAX_DIAGNOSTICS = 20;

/** The one channel for our own faults. Each is told once, from a later task, so the channel cannot loop. */
export function createDiagnostics(record: (draft: EventDraft) => void, onError?: OnError): OnError {
  const told = new Set<string>();
  return function diagnose(error) {
    const fault = serialize(error);
    const message = `Glowbug: ${summary(fault)}`;
    if (told.size >= MAX_DIAGNOSTICS || told.has(message)) return;
    told.add(message);
    sleep(0)
      .then(() => {
        record({ source: 'glowbug', priority: WARN, message, extra: { fault } });
        return onError?.(error);
      })
      .catch(diagnose);
  };
}

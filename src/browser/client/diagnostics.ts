import { summary } from '../../core/log/error-details.js';
import type { EventDraft } from '../../core/log/event.js';
import { WARN } from '../../core/log/priorities.js';
import { serialize } from '../../core/log/serialize.js';
import { sleep } from '../platform/clock.js';
import type { OnError } from '../platform/effect-scope.js';

const MAX_DIAGNOSTICS = 20;

/** Logs Glowbug's own faults. Each is logged once and in a later task, so that logging one cannot cause a loop. */
export function createDiagnostics(record: (draft: EventDraft) => void, onError?: OnError): OnError {
  const reported = new Set<string>();
  return function diagnose(error) {
    const fault = serialize(error);
    const message = `Glowbug: ${summary(fault)}`;
    if (reported.size >= MAX_DIAGNOSTICS || reported.has(message)) return;
    reported.add(message);
    sleep(0)
      .then(() => {
        record({ source: 'glowbug', priority: WARN, message, extra: { fault } });
        return onError?.(error);
      })
      .catch(diagnose);
  };
}

import { errorDetails } from '../../../core/log/error-details.js';
import type { EventDraft, JsonObject } from '../../../core/log/event.js';
import { serializePageValue } from '../../../core/log/platform-object.js';
import { ERR, WARN } from '../../../core/log/priorities.js';
import type { EffectScope } from '../../platform/effect-scope.js';

const MAX_CHARACTERS = 128 * 1024;
/** A notice, not a failure: the browser delivers the rest in the next frame. */
const NOISE = /^ResizeObserver loop/;
const OPAQUE_HINT = 'To see this error, load its script with crossorigin and CORS';

function errorDraft(read: () => unknown, extra: JsonObject): EventDraft {
  let thrown: unknown;
  try {
    thrown = read();
  } catch {
    // Firefox refuses a look at what an extension threw.
    thrown = '[unreadable]';
  }
  const error = errorDetails(serializePageValue(thrown, MAX_CHARACTERS));
  const { name, message } = error;
  return {
    source: 'error',
    priority: NOISE.test(message) ? WARN : ERR,
    message: `${name}: ${message}`,
    extra,
    error,
  };
}

/** Listens beside the page's own handlers, and leaves the browser's report of the error as it is. */
export function captureErrors(scope: EffectScope, log: (draft: EventDraft) => void): void {
  scope.listen('error', (event: ErrorEvent) => {
    const { message, filename: file, lineno: line, colno: column } = event;
    if (message === undefined) return;
    const isOpaque = !line && /^Script error/.test(message);
    const thrown = (): unknown => event.error ?? { name: 'Error', message };
    log(errorDraft(thrown, isOpaque ? { hint: OPAQUE_HINT } : { file, line, column }));
  });
  scope.listen('unhandledrejection', (event: PromiseRejectionEvent) =>
    log(errorDraft((): unknown => event.reason, { unhandledRejection: true })),
  );
}
